// Chooses the few sites that each site is searched with.
import { col, cols, countRows, type DataFrame, fn, fromRows, when } from '../../../src/connect/index.ts';
import { nearestSites, type Site } from '../../../src/mining/nearest-sites.ts';
import type { JobContext } from '../../../src/job/context.ts';
import type { RuleParameters } from './parameters.ts';

/** Partners are sought among this many nearest sites. */
const CANDIDATES = 50;
const { site_id, step, state } = cols('site_id', 'step', 'state');

export interface Mined {
  /** The rows of `site_states` that may be mined. */
  states: DataFrame;
  sites: Site[];
  /** The states of interest. */
  notable: string[];
}

/** For each site, its nearest `neighbours` and its `partners`. A site without a position has only partners. */
export async function chooseCompanions(
  context: JobContext,
  mined: Mined,
  { neighbours, partners, window }: Pick<RuleParameters, 'neighbours' | 'partners' | 'window'>,
): Promise<Map<string, string[]>> {
  const ids = mined.sites.map((site) => site.site_id);
  const wanted = neighbours + partners;
  if (ids.length - 1 <= wanted) return new Map(ids.map((id) => [id, ids.filter((other) => other !== id)]));

  const nearest = nearestSites(mined.sites, neighbours + CANDIDATES);
  if (nearest.size < ids.length) {
    context.note(
      `${ids.length - nearest.size} of ${ids.length} sites have no position, so their neighbours are not known. ` +
        'Give them one with: tragitto import sites FILE',
    );
  }
  const followers = (i: number): string[] =>
    Array.from({ length: Math.min(CANDIDATES, ids.length - 1) }, (_, k) => ids[(i + k + 1) % ids.length]);
  const companions = new Map(ids.map((id) => [id, nearest.get(id)?.slice(0, neighbours) ?? []]));
  const pairs = ids.flatMap((target, i) => {
    const near = companions.get(target)!;
    const pool = new Set([...(nearest.get(target) ?? []), ...followers(i)].filter((id) => !near.includes(id)));
    return near.length === wanted ? [] : [...pool].slice(0, CANDIDATES).map((other) => ({ target, other }));
  });
  if (pairs.length === 0) return companions;

  const candidates = fromRows(context.session, { target: 'string', other: 'string' }, pairs);
  const ranked = rankHeralds(mined, candidates, window).where(col('place').le(wanted)).orderBy('place');
  for (const { target, other } of await context.collect<{ target: string; other: string }>(ranked)) {
    if (companions.get(target)!.length < wanted) companions.get(target)!.push(other);
  }
  return companions;
}

/** Orders a target's candidates by how much more often than by chance one of their states comes before its changes. */
function rankHeralds({ states, notable }: Mined, candidates: DataFrame, window: number): DataFrame {
  const inTime = { partitionBy: ['site_id'], orderBy: ['step'] };
  const changes = states
    .withColumns({ before: when(fn.lag(step).over(inTime).eq(step.minus(1)), fn.lag(state).over(inTime)) })
    .where(state.isIn(notable).and(col('before').ne(state)))
    .select({ target: site_id, into: state, step, changes: countRows().over({ partitionBy: ['site_id', 'state'] }) });
  const usualness = countRows()
    .over({ partitionBy: ['site_id', 'state'] })
    .dividedBy(countRows().over({ partitionBy: ['site_id'] }));
  const signs = states.select({ other: site_id, sign: state, step, usualness }).where(col('sign').isIn(notable));
  const expected = fn.max(col('changes').times(col('usualness')));

  return changes
    .join(candidates.hint('broadcast'), ['target'])
    .select('*', fn.explode(fn.sequence(1, window - 1)).as('lead'))
    .withColumns({ step: step.minus(col('lead')) })
    .join(signs, ['other', 'step'])
    .groupBy('target', 'other', 'into', 'sign', 'lead')
    .agg({
      surprise: countRows()
        .minus(expected)
        .dividedBy(fn.sqrt(expected.plus(1))),
    })
    .groupBy('target', 'other')
    .agg({ surprise: fn.max(col('surprise')) })
    .withColumns({
      place: fn.row_number().over({ partitionBy: ['target'], orderBy: [col('surprise').desc(), 'other'] }),
    });
}
