// When `tragitto ui` runs a command, all that would go to standard error goes to that server as events.
import { once } from 'node:events';
import type { RunEvent } from '../ui/protocol.ts';
import type { Display } from './progress.ts';

const PROGRESS_EVERY_MS = 200;

export interface Parent {
  display: Display;
  tell(event: RunEvent): void;
  ask(question: string, signal: AbortSignal): Promise<boolean>;
}

export function findParent(): Parent | undefined {
  if (!process.env.TRAGITTO_UI_RUN || !process.send) return undefined;
  // No job goes on where nobody can see or cancel it.
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel!.unref();
  const tell = (event: RunEvent): void => void process.send!(event, () => {});
  let toldMs = 0;
  return {
    tell,
    display: {
      onNote: (note) => tell({ note }),
      onStep: (step) => tell({ step: step ?? null }),
      onProgress(done, total, unit) {
        if (Date.now() - toldMs < PROGRESS_EVERY_MS) return;
        toldMs = Date.now();
        tell({ progress: { done, total, unit } });
      },
    },
    async ask(question, signal) {
      tell({ question });
      process.channel?.ref();
      const [answer] = await once(process, 'message', { signal }).catch(() => []);
      process.channel?.unref();
      return answer === true;
    },
  };
}
