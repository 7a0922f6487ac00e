import { resolve } from 'node:path';
import { Interrupted } from '../connect/index.ts';
import type { CommonOptions } from './common-options.ts';
import type { Listener, Summary } from './summary.ts';

/** How a job tells of its work, with Spark or without. */
export class RunContext {
  /** With Spark also the session's zone, so `hour(ts)` is the local hour. */
  readonly timeZone: string;
  readonly explain: boolean;
  private readonly steps: { name: string; innerS: number }[] = [];

  constructor(
    options: Pick<CommonOptions, 'timeZone' | 'explain'>,
    /** Those of the job that the user ran. */
    readonly parameters: object,
    readonly summary: Summary,
    protected readonly listener: Listener,
    /** For work in this process. What Spark does is interrupted through the session. */
    readonly signal?: AbortSignal,
  ) {
    this.timeZone = options.timeZone;
    this.explain = options.explain;
  }

  throwIfInterrupted(): void {
    if (this.signal?.aborted) throw new Interrupted();
  }

  progress(done: number, total?: number, unit?: 'bytes'): void {
    this.listener.onProgress?.(done, total, unit);
  }

  /** Undefined where there is nobody to ask. */
  async ask(question: string): Promise<boolean | undefined> {
    const answer = await this.listener.onQuestion?.(question);
    this.throwIfInterrupted();
    return answer;
  }

  /** Shows and times a step. The time of steps inside it counts for them alone. */
  async step<T>(name: string, work: () => Promise<T>): Promise<T> {
    const step = { name, innerS: 0 };
    const startMs = performance.now();
    this.steps.push(step);
    this.listener.onStep?.(name);
    try {
      return await work();
    } finally {
      const elapsedS = (performance.now() - startMs) / 1000;
      const { stepSeconds } = this.summary;
      stepSeconds[name] = Number(((stepSeconds[name] ?? 0) + elapsedS - step.innerS).toFixed(2));
      this.steps.splice(this.steps.indexOf(step), 1);
      const outer = this.steps.at(-1);
      if (outer) outer.innerS += elapsedS;
      this.listener.onStep?.(outer?.name);
    }
  }

  /** Tells the user something now, on standard error. Never a location. */
  note(text: string): void {
    this.summary.notes.push(text);
    this.listener.onNote?.(text);
  }

  /** Adds lines to the results that the job ends with. */
  say(...lines: string[]): void {
    if (!this.explain) this.summary.lines.push(...lines);
  }

  /** Counts what came in. Of jobs run together, the first to read a noun counts it. */
  countInput(noun: string, count: number): void {
    if (!this.explain) this.summary.input[noun] ??= count;
  }

  countDropped(noun: string, byReason: Record<string, number>): void {
    for (const [reason, count] of Object.entries(byReason)) {
      if (count === 0) continue;
      const reasons = (this.summary.dropped[noun] ??= {});
      reasons[reason] = (reasons[reason] ?? 0) + count;
    }
  }

  wroteFile(path: string): void {
    this.summary.files.push(resolve(path));
  }
}
