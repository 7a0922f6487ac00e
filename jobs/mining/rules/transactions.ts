// FPGrowth has no bound of its own, so the bound is in what it is given: many small searches that share no item.
import {
  col,
  type Column,
  cols,
  type DataFrame,
  fn,
  fromRows,
  type Session,
  lambda,
  struct,
} from '../../../src/connect/index.ts';
import type { Mined } from './companions.ts';

/** A bounded rule's antecedents lie in this many steps, so a longer window adds searches but makes none larger. */
const HISTORY_STEPS = 2;
const MEMBER = { search: 'int', site_id: 'string', offset: 'int', is_target: 'boolean' } as const;

/** A site at an offset, as part of a search. Only a target can be a consequent, or be there in any state. */
export interface Member {
  search: number;
  site_id: string;
  offset: number;
  is_target: boolean;
}

const offsetsBelow = (end: number): number[] => Array.from({ length: end }, (_, offset) => offset);

/** The published method: one search, of every site at every offset. */
export function oneSearch(siteIds: string[], window: number): Member[] {
  return siteIds.flatMap((site_id) =>
    offsetsBelow(window).map((offset) => ({ search: 0, site_id, offset, is_target: true })),
  );
}

/** A search for each site and each late offset: the site there, and it and its companions in the first steps. */
export function boundedSearches(companions: Map<string, string[]>, window: number): Member[] {
  const early = offsetsBelow(Math.min(HISTORY_STEPS, window - 1));
  const searches = [...companions].flatMap(([target, others]) =>
    offsetsBelow(window)
      .slice(early.length)
      .map((late) => [
        ...[...early, late].map((offset) => ({ site_id: target, offset, is_target: true })),
        ...others.flatMap((site_id) => early.map((offset) => ({ site_id, offset, is_target: false }))),
      ]),
  );
  return searches.flatMap((members, search) => members.map((member) => ({ search, ...member })));
}

/** `search` and `items`, for each search and each window. A step without a reading gives no item. */
export function transactionsOf(session: Session, { states, notable }: Mined, members: Member[]): DataFrame {
  const { search, site_id, offset, is_target } = cols('search', 'site_id', 'offset', 'is_target');
  const { step, state } = cols('step', 'state');
  // The state is in hex and the site comes last, so that no text of the user's can be taken for a separator.
  const item = fn.concat_ws(
    ';',
    ...[search, offset, is_target].map((part) => part.cast('string')),
    fn.hex(state),
    site_id,
  );
  return states
    .join(fromRows(session, MEMBER, members).hint('broadcast'), ['site_id'])
    .where(is_target.or(state.isIn(notable)))
    .groupBy('search', { start: step.minus(offset) })
    .agg({ items: fn.collect_list(item) })
    .drop('start');
}

/**
 * From FPGrowth's itemsets to `items` as sorted events, `count` and `ends_in_target`. Every search counts over all
 * windows, so those that find the same events agree on their count.
 */
export function eventItemsets(found: DataFrame): DataFrame {
  const split = fn.transform(
    col('items'),
    lambda((item) => fn.split(item, ';', 5)),
  );
  const parse = (parts: Column): Column =>
    struct({
      event: struct({
        offset: parts.get(1).cast('int'),
        site_id: parts.get(4),
        state: fn.unhex(parts.get(3)).cast('string'),
      }),
      is_target: parts.get(2).cast('boolean'),
    });
  return found
    .select('freq', { parsed: fn.sort_array(fn.transform(split, lambda(parse))) })
    .groupBy({ items: col('parsed.event') })
    .agg({ count: fn.max(col('freq')), ends_in_target: fn.max(fn.element_at(col('parsed'), -1).get('is_target')) });
}
