import { formatBytes } from '../bytes.ts';
import type { Listener } from '../job/summary.ts';
import { formatCount, printable } from '../job/wording.ts';

const BAR_WIDTH = 24;
const PLAIN_LINE_EVERY_MS = 15_000;

export type Display = Required<Omit<Listener, 'onQuestion'>>;

function amountOf(done: number, total?: number, unit?: 'bytes'): string {
  if (unit) return formatBytes(done) + (total ? ` of ${formatBytes(total)}` : '');
  return total ? `${done}/${total} tasks` : `${formatCount(done)} rows`;
}

/** Shows notes and progress: a bar on a terminal, plain lines elsewhere. `onStep()` clears the bar. */
export function progressDisplay(stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>): Display {
  const announced = new Set<string>();
  let step: string | undefined;
  let stepStartMs = 0;
  let shownMs = 0;
  const draw = (text: string): void => void stream.write(`\r\x1b[2K${text.slice(0, (stream.columns || 80) - 1)}`);
  return {
    onNote(text) {
      if (stream.isTTY) draw('');
      stream.write(`${text.split('\n').map(printable).join('\n')}\n`);
    },
    onStep(name) {
      step = name;
      shownMs = stepStartMs = Date.now();
      if (stream.isTTY) draw(name ? `${name}…` : '');
      else if (name && !announced.has(name)) stream.write(`${name}…\n`);
      if (name) announced.add(name);
    },
    onProgress(done, total, unit) {
      if (!step || total === 0 || Date.now() - shownMs < (stream.isTTY ? 100 : PLAIN_LINE_EVERY_MS)) return;
      shownMs = Date.now();
      const state = `${amountOf(done, total, unit)}, ${Math.round((shownMs - stepStartMs) / 1000)} s`;
      const bar = total ? `${'█'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░')} ` : '';
      if (stream.isTTY) draw(`${step} ${bar}${state}`);
      else stream.write(`${step}: ${state}\n`);
    },
  };
}
