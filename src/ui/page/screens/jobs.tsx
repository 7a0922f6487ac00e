import type { JSX } from 'preact';
import { linkTo, useChoice } from '../../../report/page/address.ts';
import { type Form, OUTPUTS } from '../../protocol.ts';
import { COMMON, useDraft, useStart } from '../drafts.ts';
import { Fields, Fold, isFile, named } from '../parts/fields.tsx';
import { Launch } from '../parts/launch.tsx';
import { commonValues, usesSpark, valuesIn, Where } from '../parts/where.tsx';

/** A form with more fields shows only those that are required or name a file, and folds the others. */
const MOST_UNFOLDED = 6;

export function JobsScreen(): JSX.Element {
  const forms = useStart().forms.filter(({ command }) => command !== 'match');
  const [chosen] = useChoice('command', '');
  const form = forms.find(({ command }) => command === chosen);
  if (form) return <JobForm form={form} />;
  return (
    <div class="page">
      <p class="hint">
        Most of these read the tables that an earlier job has left, so they need a match or an import on Spark first.
      </p>
      <ul class="jobs">
        {forms.map(({ command, describe }) => (
          <li>
            <a class="card" href={linkTo('jobs', { command })}>
              <b>{command}</b> <span class="hint">{describe}</span>
            </a>
          </li>
        ))}
      </ul>
    </div>
  );
}

function JobForm({ form }: { form: Form }): JSX.Element {
  const [draft, common] = [useDraft(form.command), useDraft(COMMON)];
  const { command, describe, fields } = form;
  const shown = fields.filter(
    (field) => fields.length <= MOST_UNFOLDED || field.required || isFile(field) || OUTPUTS.includes(field.parameter),
  );
  const folded = fields.filter((field) => !shown.includes(field));
  return (
    <Launch form={form} values={{ ...valuesIn(fields, draft), ...commonValues(form, common) }}>
      <section class="card stack">
        <header>
          <h2>{command}</h2>
          <a class="link" href="#jobs">
            All jobs
          </a>
        </header>
        <p>{describe}.</p>
        <Fields fields={shown} draft={draft} />
        {named(fields, OUTPUTS).length > 0 && (
          <p class="hint">A result with a plain name is kept with the run, and can be saved from its page.</p>
        )}
        <Fold title={shown.length > 0 ? 'More settings' : 'Settings'} fields={folded} draft={draft}>
          {!usesSpark(form) && <Fields fields={form.common} draft={common} />}
        </Fold>
      </section>
      {usesSpark(form) && (
        <section class="card stack">
          <h2>Where it runs</h2>
          <Where form={form} common={common} />
        </section>
      )}
    </Launch>
  );
}
