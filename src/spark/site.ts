import properties from 'dot-properties';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SaxesParser } from 'saxes';
import { InputError } from '../errors.ts';

export type Settings = Record<string, string>;

/** What the machine's administrators have set up for `spark-submit`. */
export interface Site {
  /** The variables that name folders of configuration, made absolute, because the server runs elsewhere. */
  folders: Settings;
  /** Of spark-defaults.conf. */
  spark: Settings;
  /** Of hive-site.xml. */
  hive: Settings;
}

/** In the order of Spark's class path. */
const FOLDER_VARIABLES = ['SPARK_CONF_DIR', 'HADOOP_CONF_DIR', 'YARN_CONF_DIR'];

export function readSite(env: NodeJS.ProcessEnv = process.env): Site {
  const sparkFolder = env.SPARK_CONF_DIR || (env.SPARK_HOME && join(env.SPARK_HOME, 'conf'));
  const folders = configurationFolders({ ...env, SPARK_CONF_DIR: sparkFolder });
  const [defaults] = existing([folders.SPARK_CONF_DIR], 'spark-defaults.conf');
  const [hiveSite] = existing(Object.values(folders), 'hive-site.xml');
  return { folders, spark: defaults ? readProperties(defaults) : {}, hive: hiveSite ? readHadoopXml(hiveSite) : {} };
}

export function readProperties(path: string): Settings {
  const pairs = Object.entries(properties.parse(readFileSync(path, 'utf8')) as Settings);
  return Object.fromEntries(pairs.map(([key, value]) => [key, value.trim()]));
}

/** Spark's scripts run spark-env.sh, which is where distributions name their Hadoop folder. */
function configurationFolders(env: NodeJS.ProcessEnv): Settings {
  let values = FOLDER_VARIABLES.map((name) => env[name]);
  const [script] = existing([env.SPARK_CONF_DIR], 'spark-env.sh');
  if (script) {
    const print = `. "$1" >&2; printf '%s\\0' ${FOLDER_VARIABLES.map((name) => `"$${name}"`).join(' ')}`;
    values = spawnSync('bash', ['-c', print, 'bash', resolve(script)], { encoding: 'utf8', env }).stdout.split('\0');
  }
  const given = FOLDER_VARIABLES.map((name, i) => [name, values[i] && resolve(values[i])]);
  return Object.fromEntries(given.filter(([, folder]) => folder && existsSync(folder)));
}

function existing(folders: (string | undefined)[], name: string): string[] {
  return folders.flatMap((folder) => (folder && existsSync(join(folder, name)) ? [join(folder, name)] : []));
}

function readHadoopXml(path: string): Settings {
  const settings: Settings = {};
  const parser = new SaxesParser();
  let texts: Settings = {};
  let text = '';
  parser.on('opentag', () => (text = ''));
  parser.on('text', (part) => (text += part));
  parser.on('cdata', (part) => (text += part));
  parser.on('closetag', ({ name }) => {
    texts[name] = text.trim();
    if (name !== 'property') return;
    if (texts.name && texts.value) settings[texts.name] = texts.value;
    texts = {};
  });
  const content = readFileSync(path, 'utf8');
  try {
    parser.write(content).close();
  } catch (error) {
    throw new InputError(`${path} is not well-formed XML: ${(error as Error).message}`);
  }
  return settings;
}
