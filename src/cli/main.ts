import { once } from 'node:events';
import { isatty } from 'node:tty';
import { setFlagsFromString } from 'node:v8';
import { commonOptions } from '../job/common-options.ts';
import type { Job } from '../job/job.ts';
import { parseOptions } from '../job/parse-options.ts';
import { runJob } from '../job/run-job.ts';
import { printable } from '../job/wording.ts';
import { Interrupted, SparkError } from '../connect/index.ts';
import { InputError, TragittoError } from '../errors.ts';
import { askOnTerminal } from './ask.ts';
import { findParent } from './parent.ts';
import { parseCall } from './parse-call.ts';
import { printingSql } from './print-rows.ts';
import { summaryText } from './print-summary.ts';
import { progressDisplay } from './progress.ts';
import { type SPARK_ACTIONS, sparkCommand } from './spark-command.ts';

// On a large machine V8 lets garbage grow to four times what is in use, and a streamed file is nearly all garbage.
// The first seconds are spared: while the heap is small, this would treble the collections and save little.
setTimeout(() => setFlagsFromString('--heap-growing-percent=30'), 3000).unref();

const EXIT_INTERRUPTED = 130;
const args = process.argv.slice(2);
// Anybody can read a command line, and setting the title overwrites it.
if (args.some((arg) => /;token=|^--token/i.test(arg))) process.title = 'tragitto';
const parent = findParent();
const display = parent?.display ?? progressDisplay(process.stderr);
const stop = new AbortController();
/** What is said at a first Ctrl-C. While there is nothing to wind up, that ends the process at once. */
let stopping: string | undefined;
let readerLeft = false;

for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(name, () => {
    if (stop.signal.aborted || !stopping) process.exit(EXIT_INTERRUPTED);
    if (!parent) display.onNote(`${stopping} Press Ctrl-C again to leave at once.`);
    stop.abort();
  });
}
// A reader such as `head` has seen enough.
process.stdout.on('error', () => {
  readerLeft = true;
  stop.abort();
});

async function main(): Promise<void> {
  const call = await parseCall(args, display.onNote);
  if (!call) return;
  const { config: _config, debug: _debug, json, ...values } = call.values;
  const print = (document: object, text: string): void =>
    void process.stdout.write(json ? `${JSON.stringify(document, null, 2)}\n` : text);
  const [name, action] = call.command.command.split(' ');
  if (name === 'spark') {
    const options = parseOptions(commonOptions, values, call.command.command);
    const state = await sparkCommand(action as keyof typeof SPARK_ACTIONS, options, display.onNote);
    return print(state.json, state.text);
  }
  if (call.command.start) {
    const server = await call.command.start(parseOptions(call.command.parameters, values, name), display.onNote);
    stopping = 'Stopping the server.';
    print({ url: server.url }, `${server.text}\n`);
    if (!stop.signal.aborted) await once(stop.signal, 'abort');
    return server.close();
  }
  const job = name === 'sql' ? printingSql(Boolean(json)) : (call.command as Job);
  const run: Job['run'] = (context, parameters) => {
    stopping = 'Stopping Spark’s work.';
    return job.run(context, parameters);
  };
  const ask = parent?.ask ?? (isatty(0) && process.stderr.isTTY ? askOnTerminal : undefined);
  const onQuestion = ask && ((text: string) => ask(text, stop.signal));
  const summary = await runJob({ ...job, run }, { ...values, ...display, onQuestion, signal: stop.signal });
  if (name === 'sql' && !values.explain) return;
  if (parent && !values.explain) parent.tell({ outcome: summary });
  else print(summary, summaryText(summary));
}

function report(error: unknown): number {
  if (readerLeft) return 0;
  const known = error instanceof TragittoError || (error instanceof Error && 'syscall' in error);
  const message = error instanceof Error ? error.message : String(error);
  const text = known ? message : `Unexpected failure: ${printable(message)}. --debug shows where.`;
  if (parent) parent.tell({ error: text });
  else display.onNote(text);
  if (args.includes('--debug') && error instanceof Error) {
    process.stderr.write(`${error.stack}\n${error instanceof SparkError ? `${error.serverTrace}\n` : ''}`);
  }
  if (error instanceof Interrupted) return EXIT_INTERRUPTED;
  return error instanceof InputError ? 2 : 1;
}

process.exitCode = await main().then(() => 0, report);
