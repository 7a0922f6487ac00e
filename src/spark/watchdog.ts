// A process beside each server: watchdog.js WAREHOUSE SERVER_ID
// It ends the work of commands that were killed, and stops the server once it has been idle.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Session } from '../connect/index.ts';
import { stopServer } from './local-server.ts';
import { addressOf, isAlive, type ServerRecord, ServerState } from './server-state.ts';

const ROUND_MS = 500;
const [warehouse, id] = process.argv.slice(2);
const limitS = Number(process.env.TRAGITTO_IDLE_SECONDS) || 15 * 60;
const state = new ServerState(warehouse);

function isIdle(record: ServerRecord): boolean {
  return record.id === id && (record.transient ? state.users() === 0 : state.idleS() >= limitS);
}

async function watch(server: ServerRecord): Promise<void> {
  const record = state.running();
  if (record?.id !== id) {
    // A server whose warehouse was deleted can be reached by nobody.
    if (record || !existsSync(state.recordPath)) process.kill(server.pid, 'SIGKILL');
    return;
  }
  for (const sessionId of state.takeAbandoned()) await new Session(addressOf(record, sessionId)).close();
  if (isIdle(record)) await stopServer(warehouse, isIdle);
}

const server = await state.locked(async () => state.running());
while (server?.id === id && isAlive(server)) {
  await watch(server).catch(() => {}); // A disk that is full now may have room in the next round.
  await sleep(ROUND_MS);
}
