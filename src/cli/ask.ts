import { createInterface } from 'node:readline';
import { printable } from '../job/wording.ts';

/** Only a yes is a yes: Enter, Ctrl-D and an abort are not. */
export function askOnTerminal(question: string, signal: AbortSignal): Promise<boolean> {
  // Not as a terminal, which would take Ctrl-C for itself.
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write(`\r\x1b[2K${printable(question)} [y/N] `);
  return new Promise((answer) => {
    lines.once('close', () => answer(false));
    lines.once('line', (line) => {
      answer(/^\s*y(es)?\s*$/i.test(line));
      lines.close();
    });
  });
}
