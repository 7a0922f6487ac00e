// The files that a session's UDFs need, and how they get to the executors.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Session } from '../connect/index.ts';
import { shellWord } from './executor-node.ts';
import { explainDisk } from './local-server.ts';
import type { ServerState } from './server-state.ts';

export interface SessionFiles {
  /** The shell word for their folder on an executor. It may also fit the folders of other sessions. */
  folder: string;
  /** Sends a file unless this session already has, so the name must stand for the content. */
  send(name: string, bytes: Uint8Array): Promise<void>;
}

/** Artifacts land in a folder of the session's, whose name we are not told. */
export function asArtifacts(session: Session): SessionFiles {
  return { folder: '*', send: (name, bytes) => session.addArtifact(`files/${name}`, bytes) };
}

/** For executors on this machine. The folder goes with the session's lease. */
export function onThisDisk(state: ServerState, sessionId: string): SessionFiles {
  const folder = state.filesOf(sessionId);
  const written = new Map<string, Promise<void>>();
  const write = (name: string, bytes: Uint8Array): Promise<void> =>
    mkdir(folder, { recursive: true })
      .then(() => writeFile(join(folder, name), bytes))
      .catch((error) => Promise.reject(explainDisk(error, state.warehouse)));
  return {
    folder: shellWord(folder),
    send(name, bytes) {
      if (!written.has(name)) written.set(name, write(name, bytes));
      return written.get(name)!;
    },
  };
}
