import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, TragittoError } from '../errors.ts';
import { cacheFolder } from './folders.ts';
import { withLock } from './lock.ts';

export const SPARK_VERSION = '4.3.0';

/** The Spark to start: `SPARK_HOME`, or else our own, installed on first use. */
export async function findSpark(note: (text: string) => void): Promise<string> {
  const home = process.env.SPARK_HOME;
  if (!home) return installSpark(SPARK_VERSION, note);
  const jars = existsSync(join(home, 'jars')) ? readdirSync(join(home, 'jars')) : [];
  const major = Number(jars.map((name) => /^spark-connect_[\d.]+-(\d+)\./.exec(name)?.[1]).find(Boolean));
  // Spark 3.5 ignores the address to listen on and takes no token, so its server would be open to all.
  if (major >= 4) return home;
  throw new InputError(
    `SPARK_HOME (${home}) holds no Spark 4 with Spark Connect. Unset it to have Spark ${SPARK_VERSION} installed, ` +
      'or reach a running Spark 3.5 with --remote sc://host:15002.',
  );
}

/** Installs a Spark into the cache folder, once. The `pyspark` package has every jar. */
export async function installSpark(version: string, note: (text: string) => void): Promise<string> {
  const home = join(cacheFolder(), `spark-${version}`);
  if (existsSync(home)) return home;
  mkdirSync(cacheFolder(), { recursive: true });
  return withLock(home, async () => {
    if (existsSync(home)) return home;
    note(`Installing Spark ${version} into ${home}, once (about 500 MB).`);
    const partial = `${home}.partial`;
    rmSync(partial, { recursive: true, force: true });
    try {
      await pipInstall(`pyspark==${version}`, partial);
      renameSync(join(partial, 'pyspark'), home);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
    return home;
  });
}

async function pipInstall(requirement: string, target: string): Promise<void> {
  const flags = ['--no-deps', '--no-compile', '--no-cache-dir', '--disable-pip-version-check', '--target', target];
  // pip draws its own progress, on our standard error.
  const pip = spawn('python3', ['-m', 'pip', 'install', ...flags, requirement], {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, PIP_ROOT_USER_ACTION: 'ignore', PIP_USER: '0', PIP_REQUIRE_VIRTUALENV: '0' },
  });
  const [status] = await once(pip, 'close').catch(() => [null]);
  if (status !== 0) {
    throw new TragittoError(
      `Could not install ${requirement} with "python3 -m pip": install Python 3.10 or later with pip and check the ` +
        'network, or set SPARK_HOME to a Spark 4.',
    );
  }
}
