import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, formatTime } from '../../../report/page/format.ts';
import { Select } from '../../../report/page/parts/controls.tsx';
import type { Preview, Values } from '../../protocol.ts';
import { ask } from '../api.ts';
import { PingMap } from './ping-map.tsx';
import { Problem } from './problem.tsx';

const TYPING_MS = 350;
const ROLES = {
  lat: 'Latitude',
  lon: 'Longitude',
  ts: 'Time',
  object_id: 'Vehicle or person',
  trip_id: 'Trip',
  accuracy_m: 'Accuracy',
  speed_mps: 'Speed',
  heading_deg: 'Heading',
};
const NOTHING_READ: Preview = {
  notes: [],
  warnings: [],
  columns: [],
  rows: [],
  taken: {},
  pings: { lat: [], lon: [], objects: [], isAll: true, timeZone: 'UTC' },
};

/** `values` are those of `import pings`. The last preview stays until the next has come. */
function usePreview(values: Values): { preview?: Preview; isStale: boolean } {
  const key = JSON.stringify(values);
  const [read, setRead] = useState<{ key: string; preview: Preview } | undefined>(undefined);
  useEffect(() => {
    const stop = new AbortController();
    const timer = setTimeout(async () => {
      const preview = await ask<Preview>('POST', 'preview', { command: 'import pings', values }, stop.signal).catch(
        ({ message }: Error) => ({ ...NOTHING_READ, error: message }),
      );
      if (!stop.signal.aborted) setRead({ key, preview });
    }, TYPING_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [key]);
  return { preview: read?.preview, isStale: read?.key !== key };
}

interface Props {
  values: Values;
  onColumns: (lines: string) => void;
  /** The flags of reading. They are needed where the pings were not read, or have no times. */
  flags: (isNeeded: boolean) => JSX.Element;
}

export function PingsPreview({ values, onColumns, flags }: Props): JSX.Element {
  const { preview, isStale } = usePreview(values);
  return (
    <>
      {preview ? (
        <Reading preview={preview} isStale={isStale} values={values} onColumns={onColumns} />
      ) : (
        <p class="hint">Reading the first rows…</p>
      )}
      {flags(Boolean(preview?.columns.length) && preview!.pings.firstAt === undefined)}
    </>
  );
}

function Reading(props: Omit<Props, 'flags'> & { preview: Preview; isStale: boolean }): JSX.Element {
  const { preview, isStale, values, onColumns } = props;
  const { error, notes, warnings, columns, pings } = preview;
  const advice = columns.length > 0 ? '\nChoose the columns below, or set the flag under “How the file is read”.' : '';
  return (
    <div class="stack preview" aria-busy={isStale}>
      <Problem text={error && error + advice} />
      <div class="lead">
        {pings.lat.length > 0 && <PingMap pings={pings} />}
        <div class="stack reading">
          <div class="stack" role="status">
            {pings.lat.length > 0 && <Extent pings={pings} />}
            <ul class="notes">
              {notes.map((line) => (
                <li>{line}</li>
              ))}
              {warnings.map((line) => (
                <li class="warning">{line}</li>
              ))}
            </ul>
          </div>
          {columns.length > 0 && (
            <ColumnChoices preview={preview} lines={String(values.column ?? '')} onChange={onColumns} />
          )}
        </div>
      </div>
      {columns.length > 0 && <FirstRows preview={preview} />}
    </div>
  );
}

function Extent({ pings }: { pings: Preview['pings'] }): JSX.Element {
  const { lat, objects, firstAt, lastAt, isAll, timeZone } = pings;
  const times =
    firstAt === undefined
      ? 'without times'
      : `from ${formatTime(firstAt, timeZone)} to ${formatTime(lastAt, timeZone)}, ${timeZone}`;
  return (
    <p>
      <b>{(isAll ? '' : 'The first ') + counted(lat.length, 'ping')}</b> of {counted(new Set(objects).size, 'object')},{' '}
      {times}.
    </p>
  );
}

/** Edits the lines of `--column`. */
function ColumnChoices(props: { preview: Preview; lines: string; onChange: (lines: string) => void }): JSX.Element {
  const { columns, taken } = props.preview;
  const lines = props.lines.split('\n').filter((line) => line.trim());
  // A name that is not a column's alone, or that `--column` reads otherwise, gives way to its position.
  const options = columns.map((name, i) => {
    const isPlain = columns.indexOf(name) === columns.lastIndexOf(name) && /^(?!none$)\S(.*\S)?$/.test(name);
    return [isPlain ? name : String(i + 1), isPlain ? name : `${i + 1}: ${name}`] as const;
  });
  return (
    <div class="fields">
      {Object.entries(ROLES).map(([role, label]) => {
        const isOwn = (line: string): boolean => line.split('=')[0].trim() === role;
        const chosen = lines.findLast(isOwn)?.replace(/^.*?=/, '') ?? '';
        const all = [['', taken[role] && !chosen ? `${taken[role]} (found)` : 'Automatic'] as const, ...options];
        if (role !== 'lat' && role !== 'lon') all.push(['none', 'None']);
        if (!all.some(([value]) => value === chosen)) all.push([chosen, chosen]);
        const choose = (column: string): void =>
          props.onChange(
            [...lines.filter((line) => !isOwn(line)), ...(column ? [`${role}=${column}`] : [])].join('\n'),
          );
        return <Select label={label} value={chosen} options={all} onChange={choose} />;
      })}
    </div>
  );
}

function FirstRows({ preview: { columns, rows } }: { preview: Preview }): JSX.Element {
  return (
    <div class="table rows" tabIndex={0} role="group" aria-label="The first rows">
      <table>
        <thead>
          <tr>
            {columns.map((name) => (
              <th scope="col">{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
