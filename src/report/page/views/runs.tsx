import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Run } from '../../payload.ts';
import { useReport } from '../data.ts';
import { capital, formatDuration, formatNumber, formatTime } from '../format.ts';
import { BarList } from '../parts/figures.tsx';
import { Table } from '../parts/table.tsx';
import { sum } from '../tally.ts';

const LISTED_STEPS = 20;

function tablesOf({ output }: Run): number {
  return Object.keys(output).length;
}

export function Runs({ runs }: { runs: Run[] }): JSX.Element {
  const { timeZone } = useReport().overview;
  const [run, setRun] = useState(() => runs.reduce((best, next) => (tablesOf(next) > tablesOf(best) ? next : best)));
  return (
    <section class="card runs">
      <div>
        <h2>What ran</h2>
        <Table
          label="Runs"
          rows={runs}
          sortedBy={{ title: 'Started', descending: true }}
          chosen={run}
          onChoose={setRun}
          columns={[
            {
              title: 'Job',
              value: ({ job }) => job,
              cell: ({ job, outcome }) => (
                <>
                  {job} {outcome !== 'succeeded' && <span class="tag warning">{outcome}</span>}
                </>
              ),
            },
            { title: 'Started', value: ({ startedAt }) => startedAt, format: (at) => formatTime(at, timeZone) },
            { title: 'Took', value: ({ seconds }) => seconds, format: formatDuration },
          ]}
        />
      </div>
      <RunDetails {...run} />
    </section>
  );
}

function inWords(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(12)));
  if (Array.isArray(value)) return value.map(inWords).join(', ');
  if (typeof value !== 'object' || value === null) return String(value);
  return inWords(Object.entries(value).map(([name, part]) => `${name}=${inWords(part)}`));
}

/** In the order they ran, with the brief steps of a long run added up at the end. */
function longestSteps(stepSeconds: Record<string, number>): [string, number][] {
  const steps = Object.entries(stepSeconds);
  const brief = [...steps].sort((a, b) => b[1] - a[1]).slice(LISTED_STEPS);
  if (brief.length < 2) return steps;
  const rest: [string, number] = [`${brief.length} other steps`, sum(brief.map(([, seconds]) => seconds))];
  return [...steps.filter((step) => !brief.includes(step)), rest];
}

function RunDetails({ job, error, parameters, input, output, dropped, stepSeconds }: Run): JSX.Element {
  const flag = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const counts = (named: Record<string, number>): [string, string][] =>
    Object.entries(named).map(([name, count]) => [name, formatNumber(count)]);
  const lists: Record<string, [string, string][]> = {
    Parameters: Object.entries(parameters).map(([name, value]) => [flag(name), inWords(value)]),
    Read: counts(input),
    Dropped: counts(dropped),
    'Rows written': counts(output),
  };
  const steps = longestSteps(stepSeconds).map(([name, value]) => {
    return { label: capital(name), value, text: `${formatNumber(value, 1)} s` };
  });
  return (
    <div>
      <h2>
        <code>tragitto {job}</code>
      </h2>
      {error && <p class="warning">{error}</p>}
      <div class="columns">
        {steps.length > 0 && (
          <section>
            <h3>Seconds by step</h3>
            <BarList label="Seconds by step" bars={steps} />
          </section>
        )}
        {Object.entries(lists).map(
          ([title, pairs]) =>
            pairs.length > 0 && (
              <section>
                <h3>{title}</h3>
                <dl class="pairs">
                  {pairs.map(([name, value]) => (
                    <div>
                      <dt>{name}</dt>
                      <dd>{value}</dd>
                    </div>
                  ))}
                </dl>
              </section>
            ),
        )}
      </div>
    </div>
  );
}
