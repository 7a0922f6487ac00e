import type { JSX } from 'preact';
import { formatBytes } from '../../../bytes.ts';
import { capital, formatDuration, formatNumber } from '../../../report/page/format.ts';
import { isActive, type Outcome, type Progress, type Run } from '../../protocol.ts';

/** A run's steps, and what went in and out. */
export function Course({ run }: { run: Run }): JSX.Element | null {
  const { steps, step, progress, outcome } = run;
  if (steps.length === 0 && !isActive(run)) return null;
  return (
    <div class="course">
      <section>
        <h3>Steps</h3>
        <dl class="pairs">
          {steps.map(({ name, seconds }) => (
            <div key={name} aria-current={name === step ? 'step' : undefined}>
              <dt>{capital(name)}</dt>
              <dd>{formatDuration(seconds)}</dd>
            </div>
          ))}
        </dl>
        {isActive(run) && !run.question && <ProgressBar step={step} progress={progress} />}
      </section>
      {outcome && <Counts outcome={outcome} />}
    </div>
  );
}

function ProgressBar({ step, progress }: { step?: string; progress?: Progress }): JSX.Element {
  const { done, total, unit } = progress ?? {};
  const amount = unit ? formatBytes : formatNumber;
  const text = done === undefined ? '' : total ? `${amount(done)} of ${amount(total)}` : amount(done);
  return (
    <div class="row progress">
      {total ? (
        <progress key="known" aria-label={step} value={done} max={total} />
      ) : (
        <progress key="unknown" aria-label={step ?? 'Starting'} />
      )}
      <span class="hint">{text}</span>
    </div>
  );
}

function Counts({ outcome: { input, dropped, output } }: { outcome: Outcome }): JSX.Element {
  const reasons = Object.entries(dropped).flatMap(([noun, counts]) =>
    Object.entries(counts).map(([reason, count]) => [`${noun}: ${reason}`, count] as const),
  );
  const groups = { Read: Object.entries(input), Dropped: reasons, Written: Object.entries(output) };
  return (
    <>
      {Object.entries(groups).map(
        ([title, counts]) =>
          counts.length > 0 && (
            <section>
              <h3>{title}</h3>
              <dl class="pairs">
                {counts.map(([name, count]) => (
                  <div>
                    <dt>{name}</dt>
                    <dd>{formatNumber(count)}</dd>
                  </div>
                ))}
              </dl>
            </section>
          ),
      )}
    </>
  );
}
