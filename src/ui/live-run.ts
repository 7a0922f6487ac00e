import { type ChildProcess, fork } from 'node:child_process';
import { packageFile } from '../package-files.ts';
import type { Run, RunEvent } from './protocol.ts';

const MOST = { notes: 500, printed: 200_000, complaint: 2000 };
const EXIT_INTERRUPTED = 130;

/** A command in a process of its own, which keeps a `Run` up to date. */
export class LiveRun {
  /** Never fails. */
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private stepStartMs = 0;
  private complaint = '';

  constructor(
    private readonly run: Run,
    args: string[],
  ) {
    this.child = fork(packageFile('bin', 'tragitto.js'), args, {
      env: { ...process.env, TRAGITTO_UI_RUN: '1' },
      execArgv: [],
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      // Or a Ctrl-C would reach it twice, and the second ends it before it has cleared up.
      detached: process.platform !== 'win32',
    });
    this.child.on('message', (event) => this.hear(event as RunEvent));
    this.child.stdout!.setEncoding('utf8').on('data', (text: string) => this.print(text));
    this.child.stderr!.setEncoding('utf8').on('data', (text: string) => {
      this.complaint = (this.complaint + text).slice(-MOST.complaint);
    });
    this.ended = new Promise((done) => {
      this.child.on('close', (status, signal) => done(this.end(status, signal)));
      this.child.on('error', ({ message }) => {
        run.error ??= message;
        if (this.child.pid === undefined) done(this.end(1, null));
      });
    });
  }

  /** As Ctrl-C does: the first lets it clear up, and the second ends it. */
  cancel(): void {
    const isRepeated = this.run.state === 'cancelling';
    Object.assign(this.run, { state: 'cancelling', question: undefined });
    this.child.kill(isRepeated ? 'SIGKILL' : 'SIGTERM');
  }

  answer(yes: boolean): void {
    if (this.run.question === undefined) return;
    this.run.question = undefined;
    this.child.send(yes, () => {});
  }

  /** Adds the time since the last call to the step that is running. */
  clock(): void {
    const step = this.run.steps.find(({ name }) => name === this.run.step);
    if (step) step.seconds += (Date.now() - this.stepStartMs) / 1000;
    this.stepStartMs = Date.now();
  }

  private hear(event: RunEvent): void {
    const { run } = this;
    if ('note' in event) {
      if (run.notes.length < MOST.notes) run.notes.push(event.note);
    } else if ('step' in event) {
      this.clock();
      Object.assign(run, { step: event.step ?? undefined, progress: undefined });
      if (event.step && !run.steps.some(({ name }) => name === event.step))
        run.steps.push({ name: event.step, seconds: 0 });
    } else Object.assign(run, event);
  }

  private print(text: string): void {
    if (this.run.printed.length >= MOST.printed) return;
    this.run.printed += text;
    if (this.run.printed.length < MOST.printed) return;
    this.run.printed = this.run.printed.slice(0, MOST.printed);
    this.run.notes.push(
      'The page shows only the start of what was printed. For all of it, use export, or the command.',
    );
    // As when `head` has seen enough.
    this.child.stdout!.destroy();
  }

  private end(status: number | null, signal: string | null): void {
    const { run } = this;
    this.clock();
    const wasStopped = run.state === 'cancelling' || status === EXIT_INTERRUPTED;
    run.state = status === 0 ? 'succeeded' : wasStopped ? 'cancelled' : 'failed';
    if (run.state !== 'failed') run.error = undefined;
    else run.error ??= `It ended with ${signal ?? `status ${status}`}. ${this.complaint}`.trim();
    Object.assign(run, { endedAt: Date.now(), step: undefined, progress: undefined, question: undefined });
  }
}
