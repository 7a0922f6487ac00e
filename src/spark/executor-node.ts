// How a UDF's shell command starts Node on an executor of another machine.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { quoteText, type Session } from '../connect/index.ts';
import { InputError, TragittoError } from '../errors.ts';

/** Its name in the working folder of a YARN container. */
export const SHIPPED_NODE = 'tragitto-node';
const OLDEST_NODE = 20;

/** The program to ship: the one that runs us, unless the executors need another build. */
export function nodeToShip(): string {
  const path = resolve(process.env.TRAGITTO_SHIPPED_NODE || process.execPath);
  if (!existsSync(path)) throw new InputError(`TRAGITTO_SHIPPED_NODE names ${path}, which does not exist.`);
  return path;
}

export function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * The word for a Node that has been seen to run on an executor: the one that the user named, the one
 * that YARN brought, the one on the PATH, or else one sent as a file of this session.
 */
export async function findExecutorNode(session: Session, note: (text: string) => void): Promise<string> {
  const named = process.env.TRAGITTO_EXECUTOR_NODE;
  if (named) {
    const { problem } = await tryNode(session, shellWord(named));
    if (!problem) return shellWord(named);
    throw new InputError(`TRAGITTO_EXECUTOR_NODE is no Node ${OLDEST_NODE} or later on the executors (${problem}).`);
  }
  const present = `"$(command -v ./${SHIPPED_NODE} || echo node)"`;
  if (!(await tryNode(session, present)).problem) return present;

  const program = await readFile(nodeToShip());
  const name = `node-${createHash('sha256').update(program).digest('hex').slice(0, 20)}`;
  note(`The executors have no Node ${OLDEST_NODE} or later: sending one (${Math.round(program.length / 1e6)} MB).`);
  // Spark makes every file that it fetches executable. Other sessions' copies may be half written or about to go.
  await session.addArtifact(`files/${name}`, program);
  const { problem, platform } = await tryNode(session, `"$(ls -t */${name} | head -n 1)"`);
  if (!problem) return `"$(dirname "$1")/${name}"`;
  throw new TragittoError(
    `${nodeToShip()} does not run on the executors (${problem}). Set TRAGITTO_SHIPPED_NODE to the bin/node of a ` +
      `nodejs.org build for ${platform}, or TRAGITTO_EXECUTOR_NODE to the path of a Node that they have.`,
  );
}

async function tryNode(session: Session, word: string): Promise<{ platform: string; problem?: string }> {
  const script = `cat > /dev/null; uname -sm; ${word} --version 2>&1 || true`;
  const rows = await session.run<{ line: string }>(
    `SELECT TRANSFORM(id) USING ${quoteText(script)} AS (line STRING) FROM range(0, 1, 1, 1)`,
  );
  const [platform, answer = 'it printed nothing'] = rows.map((row) => row.line);
  return Number(/^v(\d+)\./.exec(answer)?.[1]) >= OLDEST_NODE ? { platform } : { platform, problem: answer };
}
