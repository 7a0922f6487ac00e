// A process beside each server that stops it once it has been idle: watchdog.js WAREHOUSE SERVER_ID
import { setTimeout as sleep } from 'node:timers/promises';
import { stopServer } from './local-server.ts';
import { isAlive, ServerState } from './server-state.ts';

const [warehouse, id] = process.argv.slice(2);
const limitS = Number(process.env.TRAGITTO_IDLE_SECONDS) || 15 * 60;
const state = new ServerState(warehouse);
const record = await state.locked(async () => state.running());
const isIdle = (): boolean => state.running()?.id === id && state.idleS() >= limitS;

while (record?.id === id && isAlive(record)) {
  // A server whose warehouse was deleted can be reached by nobody.
  if (state.running()?.id !== id) process.kill(record.pid, 'SIGKILL');
  else if (isIdle()) await stopServer(warehouse, isIdle);
  await sleep(Math.min(5_000, limitS * 250));
}
