import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { linkTo } from '../../../report/page/address.ts';
import { counted } from '../../../report/page/format.ts';
import { formatBytes } from '../../../bytes.ts';
import { isActive, type RunHeading, type Upload } from '../../protocol.ts';
import { ask, useFetched } from '../api.ts';
import { Problem } from '../parts/problem.tsx';
import { durationOf, startOf, State } from '../parts/state.tsx';

/** What tells a run from others of its command. */
function subjectOf({ values }: RunHeading): string {
  const path = values.pings ?? values.source;
  return String(
    path ? String(path).split(/[/\\]/).findLast(Boolean) : (values.query ?? values.table ?? values.region ?? ''),
  );
}

export function RunsScreen(): JSX.Element {
  const runs = useFetched<RunHeading[]>('runs', (all) => all.some(isActive));
  const uploads = useFetched<Upload[]>('uploads');
  const [failure, setFailure] = useState<string | undefined>(undefined);
  const remover = (path: string, what: string, renew: () => void): JSX.Element => {
    const remove = (): void => {
      if (confirm(`Delete ${what}?`)) ask('DELETE', path).then(renew, ({ message }: Error) => setFailure(message));
    };
    return (
      <button class="link" aria-label={`Delete ${what}`} onClick={remove}>
        Delete
      </button>
    );
  };

  return (
    <div class="page" aria-busy={!runs.value && !runs.error}>
      <Problem text={runs.error ?? failure} />
      <section class="card">
        <h2>Runs</h2>
        {runs.value?.length === 0 && (
          <p class="empty">
            Nothing has been run from this page yet. Begin with <a href="#match">Match</a>.
          </p>
        )}
        <ul class="list">
          {runs.value?.map((run) => (
            <li key={run.id} class="row">
              <a href={linkTo('run', { id: run.id })}>{run.command}</a>
              <State run={run} />
              <span class="grow">{subjectOf(run)}</span>
              <span class="hint">
                {startOf(run)} · {durationOf(run)}
              </span>
              {!isActive(run) && remover(`runs/${run.id}`, `the run of ${startOf(run)}, with its files`, runs.renew)}
            </li>
          ))}
        </ul>
      </section>
      {Boolean(uploads.value?.length) && (
        <section class="card">
          <h2>Uploads</h2>
          <p class="hint">Copies of the files that were dropped or chosen here. They stay until they are deleted.</p>
          <ul class="list">
            {uploads.value!.map(({ id, folder, files }) => {
              const name = files[0].name + (files.length > 1 ? ` and ${counted(files.length - 1, 'other')}` : '');
              return (
                <li key={id} class="row">
                  <span>{name}</span>
                  <span class="hint grow">{folder}</span>
                  <span class="hint">{formatBytes(files.reduce((sum, { bytes }) => sum + bytes, 0))}</span>
                  {remover(`uploads/${id}`, `the copy of ${name}`, uploads.renew)}
                </li>
              );
            })}
          </ul>
        </section>
      )}
    </div>
  );
}
