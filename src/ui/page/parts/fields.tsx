// Any flag as a control, by what its schema says.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';
import { capital } from '../../../report/page/format.ts';
import type { Field } from '../../protocol.ts';
import type { Draft } from '../drafts.ts';
import { FileField } from './file-field.tsx';

/** Flags that name a file to read. Any other text can be a path too, but gets no place to drop one. */
const FILES = ['source', 'pings', 'roads', 'truth', 'within'];
const LONG_TEXTS = ['query'];
/** Offered for flags that take any text. */
const SUGGESTIONS: Record<string, string[]> = {
  timeFormat: ['day-first', 'month-first', 'year-first', 'unix', 'unix-ms', 'excel'],
  timeZone: Intl.supportedValuesOf('timeZone'),
};

export const named = (fields: Field[], names: string[]): Field[] =>
  names.flatMap((name) => fields.filter(({ parameter }) => parameter === name));
export const without = (fields: Field[], names: string[]): Field[] =>
  fields.filter(({ parameter }) => !names.includes(parameter));
export const isFile = ({ parameter, hint }: Field): boolean => FILES.includes(parameter) && !hint;

export function Fields({ fields, draft }: { fields: Field[]; draft: Draft }): JSX.Element | null {
  if (fields.length === 0) return null;
  return (
    <div class="flags">
      {fields.map((field) => (
        <Control key={field.parameter} field={field} draft={draft} />
      ))}
    </div>
  );
}

/** Its summary says how many of its fields are set, since they count while it is closed. */
export function Fold(props: {
  title: string;
  fields: Field[];
  draft: Draft;
  /** Opens it on becoming true, but never closes it. */
  opens?: boolean;
  children?: ComponentChildren;
}): JSX.Element | null {
  const { title, fields, draft, opens, children } = props;
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (opens && details.current) details.current.open = true;
  }, [opens]);
  const count = fields.filter(({ parameter }) => draft.values[parameter]).length;
  if (fields.length === 0) return null;
  return (
    <details ref={details}>
      <summary>
        {title} {count > 0 && <span class="tag">{count} set</span>}
      </summary>
      <Fields fields={fields} draft={draft} />
      {children}
    </details>
  );
}

function Control({ field, draft }: { field: Field; draft: Draft }): JSX.Element {
  const { parameter, flag, description, isSwitch, repeatable, required, hint, choices, defaultText } = field;
  const id = useId();
  const label = capital(flag.replaceAll('-', ' '));
  const value = draft.values[parameter];
  const text = typeof value === 'string' ? value : '';
  const set = (typed: string | boolean): void => draft.set({ [parameter]: typed });
  const unit = !choices && [hint, repeatable && 'one on each line'].filter(Boolean).join('; ');
  const help = (
    <p id={`${id}-help`} class="hint">
      {description}
      {unit && ` (${unit})`}
    </p>
  );
  const shared = { id, required, 'aria-describedby': `${id}-help` };
  const typing = {
    ...shared,
    value: text,
    placeholder: defaultText,
    spellcheck: false,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => set(currentTarget.value),
  };

  if (isFile(field)) {
    return (
      <div class="field wide">
        <FileField
          label={label}
          several={repeatable}
          required={required}
          value={text}
          onChange={(paths) => set(paths)}
        />
        {help}
      </div>
    );
  }
  if (isSwitch) {
    return (
      <div class="field">
        <label class="switch">
          <input
            {...shared}
            type="checkbox"
            checked={value === true}
            onChange={(event) => set(event.currentTarget.checked)}
          />
          {label}
        </label>
        {help}
      </div>
    );
  }
  const isLong = LONG_TEXTS.includes(parameter);
  return (
    <div class={isLong ? 'field wide' : 'field'}>
      <label for={id}>{label}</label>
      {choices ? (
        <select
          {...shared}
          value={text === defaultText ? '' : text}
          onChange={(event) => set(event.currentTarget.value)}
        >
          <option value="">{defaultText ?? 'default'}</option>
          {choices.map((choice) => choice !== defaultText && <option>{choice}</option>)}
        </select>
      ) : isLong || repeatable ? (
        <textarea {...typing} rows={Math.max(isLong ? 4 : 1, text.split('\n').length)} />
      ) : (
        <input {...typing} type="text" autocomplete="off" list={`${id}-list`} />
      )}
      <datalist id={`${id}-list`}>
        {SUGGESTIONS[parameter]?.map((one) => (
          <option value={one} />
        ))}
      </datalist>
      {help}
    </div>
  );
}
