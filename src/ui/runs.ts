import { randomBytes } from 'node:crypto';
import { readdir, readFile, rm } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { writeWholeFile } from '../formats/write/whole-file.ts';
import { isClusterUri } from '../spark/file-transfer.ts';
import { argumentsOf, valuesOf } from './command-line.ts';
import { type KnownForm, withoutSecrets } from './forms.ts';
import { LiveRun } from './live-run.ts';
import { isActive, OUTPUTS, type Run, type RunHeading, type Values } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { listFiles } from './stored-files.ts';

const MOST_AT_ONCE = 3;
const MOST_LISTED = 200;
const ID = /^\d{8}-\d{6}-[\da-f]{6}$/;

/** The runs that the page has started. Each has a folder, with `run.json` and its results in `files/`. */
export class Runs {
  private readonly live = new Map<string, { run: Run; process: LiveRun; stored: Promise<void> }>();

  constructor(private readonly folder: string) {}

  async start(form: KnownForm, values: Values): Promise<Run> {
    if (this.live.size >= MOST_AT_ONCE)
      throw new Refusal(429, `${MOST_AT_ONCE} runs are going. Wait for one, or cancel it.`);
    const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
    const id = `${stamp}-${randomBytes(3).toString('hex')}`;
    const args = argumentsOf(form, { ...values, ...this.outputsOf(id, form, values) });
    const call = { command: form.command, values: withoutSecrets(form, values) };
    const run: Run = {
      id,
      ...call,
      state: 'running',
      startedAt: Date.now(),
      steps: [],
      notes: [],
      printed: '',
      files: [],
    };
    const process = new LiveRun(run, args);
    const first = this.store(run);
    const stored = Promise.allSettled([first, process.ended]).then(async () => {
      await this.store(run).catch(() => {}); // The disk may be full.
      this.live.delete(id);
    });
    this.live.set(id, { run, process, stored });
    await first.catch((error) => {
      process.cancel();
      throw error;
    });
    return run;
  }

  async get(id: string): Promise<Run> {
    const run = await this.read(id);
    return isActive(run) ? run : { ...run, files: await listFiles(this.filesOf(id)) };
  }

  /** The latest first. */
  async list(): Promise<RunHeading[]> {
    const ids = (await readdir(this.folder).catch(() => [])).filter((name) => ID.test(name));
    const runs = await Promise.all(
      ids
        .sort()
        .slice(-MOST_LISTED)
        .map((id) => this.read(id).catch(() => [])),
    );
    return runs
      .flat()
      .map(({ id, command, values, state, startedAt, endedAt }) => ({ id, command, values, state, startedAt, endedAt }))
      .sort((a, b) => b.startedAt - a.startedAt);
  }

  /** Of a file that the run lists, and no other. */
  async pathOf(id: string, name: string): Promise<string> {
    if ((await this.get(id)).files.some((file) => file.name === name)) return join(this.filesOf(id), name);
    throw new Refusal(404, 'This run has no such file.');
  }

  processOf(id: string): LiveRun | undefined {
    const { run, process } = this.live.get(id) ?? {};
    return run && isActive(run) ? process : undefined;
  }

  async remove(id: string): Promise<void> {
    if (isActive(await this.read(id))) throw new Refusal(409, 'Cancel the run first.');
    await this.live.get(id)?.stored;
    await rm(join(this.folder, id), { recursive: true, force: true });
  }

  /** Cancels all that are going, and waits for them. */
  async close(): Promise<void> {
    const live = [...this.live.values()];
    for (const { run, process } of live) if (run.state === 'running') process.cancel();
    await Promise.all(live.map(({ stored }) => stored));
  }

  private filesOf(id: string): string {
    return join(this.folder, id, 'files');
  }

  /** A relative path for a result means one in the run's own folder, from where the page can fetch it. */
  private outputsOf(id: string, form: KnownForm, values: Values): Values {
    const outputs: Values = {};
    for (const field of form.fields.filter(({ parameter }) => OUTPUTS.includes(parameter))) {
      const [path = field.defaultText] = valuesOf(field, values);
      if (!path || isAbsolute(path) || isClusterUri(path)) continue;
      const placed = resolve(this.filesOf(id), path);
      if (/^\.\.($|[/\\])/.test(relative(this.filesOf(id), placed))) {
        throw new Refusal(400, `--${field.flag}: to write outside the run’s folder, give a whole path.`);
      }
      outputs[field.parameter] = placed;
    }
    return outputs;
  }

  private store(run: Run): Promise<void> {
    return writeWholeFile(join(this.folder, run.id, 'run.json'), [JSON.stringify(run)]);
  }

  private async read(id: string): Promise<Run> {
    this.processOf(id)?.clock();
    const live = this.live.get(id)?.run;
    if (live) return live;
    const text = ID.test(id) && (await readFile(join(this.folder, id, 'run.json'), 'utf8').catch(() => ''));
    if (!text) throw new Refusal(404, 'There is no such run.');
    const run: Run = JSON.parse(text);
    const error = 'The tragitto ui that started this run has not recorded its end.';
    return isActive(run) ? { ...run, state: 'failed', error } : run;
  }
}
