// Jobs read roads and shapes from this machine and write their files to it. Where the user names a URI
// such as hdfs:///out/ instead, the job gets a temporary path, and the files travel through Spark.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, posix } from 'node:path';
import type { z } from 'zod';
import { checkWritable, fetchFiles, isClusterUri, sendFiles, splitUri } from '../spark/file-transfer.ts';
import type { JobContext } from './context.ts';
import type { Job } from './job.ts';

const OUTPUTS = ['out', 'file'];
/** The other importers have Spark read a URI by itself. */
const READ_HERE = ['import roads', 'import zones', 'import pois'];

export function withClusterFiles<Schema extends z.ZodObject, Details extends object>(
  job: Job<Schema, Details>,
): Job<Schema, Details> {
  const names = [...OUTPUTS, READ_HERE.includes(job.command) ? 'source' : 'roads'];
  const hasUri = (parameters: Record<string, unknown>): boolean =>
    names.flatMap((name) => parameters[name]).some(isClusterUri);
  return {
    ...job,
    check: (parameters) => (hasUri(parameters) ? undefined : job.check?.(parameters)),
    async run(context, parameters) {
      if (!hasUri(parameters)) return job.run(context, parameters);
      const staging = new Staging(context);
      try {
        const local: Record<string, unknown> = { ...parameters };
        for (const name of names) local[name] = await staging.standIn(local[name], OUTPUTS.includes(name));
        await job.check?.(local as z.output<Schema>);
        const details = await job.run(context, local as z.output<Schema>);
        await staging.send();
        const { files, lines, notes } = context.summary;
        Object.assign(context.summary, staging.named({ files, lines, notes }));
        return staging.named(details);
      } catch (error) {
        if (error instanceof Error) error.message = staging.named(error.message);
        throw error;
      } finally {
        staging.discard();
      }
    },
  };
}

/** The temporary folders of one run. Each stands for the folder on the cluster that holds what a URI names. */
class Staging {
  private readonly folders: { local: string; uri: string; destination?: string }[] = [];

  constructor(private readonly context: JobContext) {
    process.once('exit', this.discard);
  }

  /** The value of a parameter, with paths for its URIs. */
  async standIn(value: unknown, isOutput: boolean): Promise<unknown> {
    if (Array.isArray(value)) return Promise.all(value.map((item) => this.standIn(item, isOutput)));
    if (!isClusterUri(value)) return value;
    const { session } = this.context;
    const { root, path } = splitUri(value);
    const parent = posix.dirname(path).replace(/\/$/, '');
    if (isOutput) await checkWritable(session, value);
    const local = mkdtempSync(join(tmpdir(), 'tragitto-'));
    this.folders.push({ local, uri: root + parent, destination: isOutput ? parent : undefined });
    if (isOutput) return join(local, path.slice(parent.length));
    const fetched = await this.context.step('fetch files', () => fetchFiles(session, value, local));
    return fetched.includes(basename(value)) ? join(local, basename(value)) : local;
  }

  async send(): Promise<void> {
    for (const { local, destination } of this.folders) {
      if (destination === undefined) continue;
      await this.context.step('send files', () => sendFiles(this.context.session, local, destination));
    }
  }

  /** Plain JSON with the user's URIs in place of the temporary paths. */
  named<T>(value: T): T {
    const rename = (text: string): string => this.folders.reduce((all, f) => all.split(f.local).join(f.uri), text);
    return JSON.parse(JSON.stringify(value), (_, part) => (typeof part === 'string' ? rename(part) : part));
  }

  readonly discard = (): void => {
    process.off('exit', this.discard);
    for (const { local } of this.folders) rmSync(local, { recursive: true, force: true });
  };
}
