import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../package-files.ts';
import type { Preview } from './protocol.ts';
import { Refusal } from './refusal.ts';

const LONGEST_S = 60;

/** Reads previews on a thread, since a workbook is parsed in one piece. A new request ends one that is under way. */
export class Previewer {
  private idle?: Worker;
  private busy?: AbortController;

  async read(given: Record<string, unknown>): Promise<Preview> {
    this.busy?.abort(new Refusal(409, 'Another file was chosen meanwhile.'));
    const stop = (this.busy = new AbortController());
    const tooLong = new Refusal(422, `The first rows were not read in ${LONGEST_S} s. A run may still succeed.`);
    const timer = setTimeout(() => stop.abort(tooLong), 1000 * LONGEST_S);
    const worker = this.idle ?? new Worker(packageFile('dist', 'src', 'ui', 'preview-worker.js'), { execArgv: [] });
    this.idle = undefined;
    try {
      worker.postMessage(given);
      const [preview] = await once(worker, 'message', { signal: stop.signal });
      this.idle = worker;
      return preview;
    } catch (error) {
      void worker.on('error', () => {}).terminate();
      throw stop.signal.reason ?? error;
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    this.busy?.abort(new Refusal(503, 'The server has stopped.'));
    await this.idle?.terminate();
  }
}
