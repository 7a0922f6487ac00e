import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { TragittoError } from '../errors.ts';

const OLDEST_JAVA = 17;

export function javaCommand(env: NodeJS.ProcessEnv = process.env): string {
  return env.JAVA_HOME ? join(env.JAVA_HOME, 'bin', 'java') : 'java';
}

/** Checks the Java that Spark's scripts will choose, and gives the text that identifies its build. */
export function checkJava(env: NodeJS.ProcessEnv = process.env): string {
  const { stderr, status } = spawnSync(javaCommand(env), ['-version'], { encoding: 'utf8', env });
  const major = status === 0 ? Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]) : NaN;
  if (major >= OLDEST_JAVA) return stderr.replace(/^.*Picked up .*\n|, mixed mode.*/gm, '');
  const where = env.JAVA_HOME ? `JAVA_HOME (${env.JAVA_HOME})` : 'the PATH';
  throw new TragittoError(
    `Spark needs Java ${OLDEST_JAVA} or later and ${where} has ${major ? `Java ${major}` : 'none'}: install it, ` +
      `for example with "apt install openjdk-17-jre-headless" or "brew install --cask temurin@17". ` +
      'To match files on this machine without Java, run: tragitto match --no-spark --roads FILE --pings FILE --out DIR',
  );
}
