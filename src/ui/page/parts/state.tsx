import type { JSX } from 'preact';
import { capital, formatDuration, formatTime } from '../../../report/page/format.ts';
import type { RunHeading } from '../../protocol.ts';

export function State({ run: { state } }: { run: RunHeading }): JSX.Element {
  return <span class={`tag ${state}`}>{capital(state)}</span>;
}

export function startOf({ startedAt }: RunHeading): string {
  return formatTime(startedAt, Intl.DateTimeFormat().resolvedOptions().timeZone);
}

export function durationOf({ state, startedAt, endedAt }: RunHeading): string {
  const until = endedAt ?? (state === 'failed' ? undefined : Date.now());
  return formatDuration(until === undefined ? null : Math.max(0, Math.round((until - startedAt) / 1000)));
}
