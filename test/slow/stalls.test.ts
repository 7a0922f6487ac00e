// On a server whose patience is seconds, where a usual one's is minutes or an hour.
import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseAddress } from '../../src/connect/address.ts';
import { Session } from '../../src/connect/index.ts';
import { ServerState } from '../../src/spark/server-state.ts';
import { until } from '../support/processes.ts';
import { startProxy } from '../support/proxy.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cli, startCli } from '../support/spark.ts';

afterAll(() => cli(['spark', 'stop'], env));
const scratch = scratchFolder();
const env = { TRAGITTO_WAREHOUSE: scratch.path('warehouse') };
const urlOf = (port) => `sc://127.0.0.1:${port}/;token=${server.token}`;
let server;

async function startWith(...settings) {
  await cli(['spark', 'start', ...settings.flatMap((setting) => ['--conf', `spark.connect.${setting}`])], env);
  server = new ServerState(env.TRAGITTO_WAREHOUSE).running();
}
beforeAll(() => startWith('grpc.keepAlive.time=10s', 'grpc.keepAlive.timeout=2s'));

/** A query that gives 7 once `release` is called. */
function heldQuery(name) {
  const [runs, gate] = [scratch.write(`${name}-runs`, ''), scratch.path(`${name}-gate`)];
  const script = `echo run >> "${runs}"; until [ -e "${gate}" ]; do sleep 0.2; done; cat`;
  return {
    query: `SELECT TRANSFORM(id) USING '${script}' AS (id INT) FROM range(7, 8, 1, 1)`,
    runs: () => readFileSync(runs, 'utf8'),
    release: () => scratch.write(`${name}-gate`, ''),
  };
}

test('a command that is suspended until the server hangs up goes on where it was', async () => {
  const { query, runs, release } = heldQuery('suspended');
  const { child, done } = startCli(['sql', query, '--json', '--remote', urlOf(server.port)]);
  await until('the query runs', runs);
  child.kill('SIGSTOP');
  await sleep(25_000);
  child.kill('SIGCONT');
  await sleep(1000);
  release();
  const { status, stdout, stderr } = await done;
  expect([status, stderr, runs()]).toEqual([0, '', 'run\n']);
  expect(JSON.parse(stdout)).toEqual([{ id: 7 }]);
});

test('a command waits out a gateway that is away for over half a minute, and says so', async () => {
  const { query, runs, release } = heldQuery('away');
  const proxy = await startProxy(server.port);
  const { done } = startCli(['sql', query, '--json', '--remote', urlOf(proxy.port)]);
  await until('the query runs', runs);
  proxy.open = false;
  proxy.cut();
  release();
  await sleep(40_000);
  proxy.open = true;
  const { status, stdout, stderr } = await done.finally(proxy.close);
  expect([status, stderr, runs()]).toEqual([0, expect.stringMatching(/^[^\n]*out of reach[^\n]*\n$/), 'run\n']);
  expect(JSON.parse(stdout)).toEqual([{ id: 7 }]);
});

test('a session outlives local work that is longer than the server keeps an idle one', async () => {
  await startWith('session.manager.defaultSessionTimeout=8s', 'session.manager.maintenanceInterval=1s');
  const everyMs = globalThis.setInterval;
  const hurried = jest.spyOn(globalThis, 'setInterval').mockImplementation((beat) => everyMs(beat, 1000));
  const session = new Session(parseAddress(urlOf(server.port)));
  hurried.mockRestore();
  await session.range(3).createView('kept');
  await sleep(15_000);
  expect(
    await session
      .table('kept')
      .count()
      .finally(() => session.close()),
  ).toBe(3);
});
