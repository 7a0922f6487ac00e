import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../../support/processes.ts';

/** The folders that set-up.mjs filled. */
export const installs = JSON.parse(process.env.TRAGITTO_TEST_INSTALLS);

/**
 * Starts a server that ends when its standard input closes, and so never outlives the tests.
 * `ready` gives what `pattern` finds in its log.
 */
export function startDaemon([command, ...args], { folder, env = {}, pattern }) {
  mkdirSync(folder, { recursive: true });
  const logPath = join(folder, 'daemon.log');
  const log = openSync(logPath, 'w');
  const child = spawn(command, args, { cwd: folder, env: { ...process.env, ...env }, stdio: ['pipe', log, log] });
  const closed = once(child, 'close');
  const look = () => {
    const text = readFileSync(logPath, 'utf8');
    if (child.exitCode !== null) throw new Error(`${args.join(' ')} ended:\n${text.slice(-4000)}`);
    return pattern.exec(text);
  };
  return {
    pid: child.pid,
    ready: until(`${logPath} says ${pattern}`, look, 300),
    async stop() {
      child.stdin.end();
      await closed;
    },
  };
}

/** A PATH with the machine's usual programs, but no Node. */
export function pathWithoutNode(folder) {
  mkdirSync(folder);
  const linked = new Set(['node', 'nodejs']);
  for (const source of ['/usr/bin', '/bin', '/usr/sbin', '/sbin']) {
    for (const name of readdirSync(source)) {
      if (!linked.has(name)) symlinkSync(join(source, name), join(folder, name));
      linked.add(name);
    }
  }
  return folder;
}

export function javaHome() {
  return process.env.JAVA_HOME || /java\.home = (.*)/.exec(spawnSync('java', ['-XshowSettings', '-version']).stderr)[1];
}
