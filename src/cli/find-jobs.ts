import { existsSync, readdirSync } from 'node:fs';
import { extname } from 'node:path';
import type { Job } from '../../jobs/framework/job.ts';

const folder = new URL('../../jobs/', import.meta.url);
const extension = extname(import.meta.url);

/** The order of the help: the main job first, then as data flows. */
const ORDER =
  'match demo import segment neighbours paths traffic evaluate sweep places staypoints label enrich flows patterns rules predict report export sql';

function entryOf(name: string): URL | undefined {
  return [`${name}${extension}`, `${name}/index${extension}`].map((path) => new URL(path, folder)).find(existsSync);
}

function jobNames(): string[] {
  const names = new Set(readdirSync(folder).map((file) => file.split('.')[0]));
  const rank = (name: string): number => ORDER.split(' ').indexOf(name.split('-')[0]);
  return [...names].filter(entryOf).sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
}

/** The job that these first words name, so that a command loads no other; or else all jobs. */
export async function findJobs(words: string[] = []): Promise<Job[]> {
  const names = jobNames();
  const named = names.filter((name) => name === words[0] || name === `${words[0]}-${words[1]}`);
  const jobs: Job[] = [];
  // One at a time: Jest's loader can fail when modules that share an import load at once.
  for (const name of named.length > 0 ? named : names) jobs.push((await import(entryOf(name)!.href)).default);
  return jobs;
}
