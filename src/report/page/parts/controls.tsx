import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { formatHour } from '../format.ts';

interface ChoiceProps<T> {
  label: string;
  value: T;
  /** Each value with its wording. */
  options: readonly (readonly [T, string])[];
  onChange: (value: T) => void;
}

/** Radio buttons that look like one segmented control. */
export function Segments<T extends string>({ label, value, options, onChange }: ChoiceProps<T>): JSX.Element {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}

export function Select<T extends string>({ label, value, options, onChange }: ChoiceProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {options.map(([option, text]) => (
          <option value={option}>{text}</option>
        ))}
      </select>
    </div>
  );
}

interface SliderProps {
  label: string;
  value: number;
  /** The value in words. */
  text: string;
  min?: number;
  max: number;
  /** Adds buttons for single steps, where there are more steps than pixels. */
  stepped?: boolean;
  onChange: (value: number) => void;
}

export function Slider({ label, value, text, min = 0, max, stepped, onChange }: SliderProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <div>
        <label for={id}>{label}</label> <b aria-hidden="true">{text}</b>
      </div>
      <div>
        {stepped && (
          <button class="button" aria-label="Earlier" onClick={() => onChange(Math.max(min, value - 1))}>
            ‹
          </button>
        )}
        <input
          id={id}
          type="range"
          min={min}
          max={max}
          value={value}
          aria-valuetext={text}
          onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
        />
        {stepped && (
          <button class="button" aria-label="Later" onClick={() => onChange(Math.min(max, value + 1))}>
            ›
          </button>
        )}
      </div>
    </div>
  );
}

export function hourInWords(hour: number | null): string {
  return hour === null ? 'All day' : `${formatHour(hour)}–${formatHour(hour + 1)}`;
}

/** The 24 hours, with the whole day at the far left. */
export function HourSlider(props: {
  label: string;
  hour: number | null;
  onChange: (hour: number | null) => void;
}): JSX.Element {
  const { label, hour, onChange } = props;
  const choose = (value: number): void => onChange(value < 0 ? null : value);
  return <Slider label={label} value={hour ?? -1} text={hourInWords(hour)} min={-1} max={23} onChange={choose} />;
}

export function Search(props: { label: string; value: string; onChange: (text: string) => void }): JSX.Element {
  const { label, value, onChange } = props;
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** Tells whether some texts hold every word of a query, whatever their case and accents. */
export function searchFor(query: string): (texts: (string | null)[]) => boolean {
  const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const words = plain(query).split(/\s+/).filter(Boolean);
  return (texts) => {
    const text = words.length > 0 ? plain(texts.join('\n')) : '';
    return words.every((word) => text.includes(word));
  };
}
