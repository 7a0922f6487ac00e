import type { Job } from '../src/job/job.ts';

/** Every job by its command, in the order of the help: the main job first, then as data flows. */
const JOBS: Record<string, () => Promise<{ default: Job }>> = {
  match: () => import('./match/index.ts'),
  demo: () => import('./demo/index.ts'),
  download: () => import('./download/index.ts'),
  'import pings': () => import('./import/pings/index.ts'),
  'import pois': () => import('./import/pois.ts'),
  'import readings': () => import('./import/readings.ts'),
  'import roads': () => import('./import/roads.ts'),
  'import sites': () => import('./import/sites.ts'),
  'import visits': () => import('./import/visits.ts'),
  'import zones': () => import('./import/zones.ts'),
  segment: () => import('./trips/segment/index.ts'),
  neighbours: () => import('./match/join/neighbours/index.ts'),
  paths: () => import('./match/join/paths/index.ts'),
  traffic: () => import('./trips/traffic.ts'),
  'map-issues': () => import('./match/map-issues/index.ts'),
  evaluate: () => import('./trips/evaluate/index.ts'),
  'sweep match': () => import('./match/sweep/index.ts'),
  'sweep rules': () => import('./mining/sweep.ts'),
  places: () => import('./places/index.ts'),
  staypoints: () => import('./places/staypoints/index.ts'),
  label: () => import('./places/label/index.ts'),
  enrich: () => import('./places/enrich/index.ts'),
  flows: () => import('./places/flows/index.ts'),
  commutes: () => import('./places/commutes/index.ts'),
  patterns: () => import('./mining/patterns/index.ts'),
  rules: () => import('./mining/rules/index.ts'),
  predict: () => import('./mining/predict/index.ts'),
  forget: () => import('./forget/index.ts'),
  report: () => import('./output/report/index.ts'),
  export: () => import('./output/export/index.ts'),
  sql: () => import('./output/sql.ts'),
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
