import type { Job } from '../src/job/job.ts';

/** Every job by its command, in the order of the help: the main job first, then as data flows. */
const JOBS: Record<string, () => Promise<{ default: Job }>> = {
  match: () => import('./match/index.ts'),
  demo: () => import('./demo/index.ts'),
  'import pings': () => import('./import-pings/index.ts'),
  'import pois': () => import('./import-pois.ts'),
  'import readings': () => import('./import-readings.ts'),
  'import roads': () => import('./import-roads.ts'),
  'import sites': () => import('./import-sites.ts'),
  'import visits': () => import('./import-visits.ts'),
  'import zones': () => import('./import-zones.ts'),
  segment: () => import('./segment/index.ts'),
  neighbours: () => import('./neighbours/index.ts'),
  paths: () => import('./paths/index.ts'),
  traffic: () => import('./traffic.ts'),
  evaluate: () => import('./evaluate/index.ts'),
  'sweep match': () => import('./sweep-match/index.ts'),
  'sweep rules': () => import('./sweep-rules.ts'),
  places: () => import('./places.ts'),
  staypoints: () => import('./staypoints/index.ts'),
  label: () => import('./label/index.ts'),
  enrich: () => import('./enrich/index.ts'),
  flows: () => import('./flows/index.ts'),
  patterns: () => import('./patterns/index.ts'),
  rules: () => import('./rules/index.ts'),
  predict: () => import('./predict/index.ts'),
  report: () => import('./report/index.ts'),
  export: () => import('./export/index.ts'),
  sql: () => import('./sql.ts'),
};

/** The job that these first words name, so that a command loads no other; or else all jobs. */
export async function loadJobs(words: string[] = []): Promise<Job[]> {
  const commands = Object.keys(JOBS);
  const named = commands.filter((command) => command === words[0] || command === `${words[0]} ${words[1]}`);
  const jobs: Job[] = [];
  // One at a time: Jest's loader can fail when modules that share an import load at once.
  for (const command of named.length > 0 ? named : commands) jobs.push((await JOBS[command]()).default);
  return jobs;
}
