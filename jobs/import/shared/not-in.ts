import { col, type Column, type DataFrame } from '../../../src/connect/index.ts';

/** What tells one row from another, given a way to name its columns. */
export type Identity = (column: (name: string) => Column) => Column[];

/** The added rows that the stored ones lack. Null equals null. */
export function notIn(stored: DataFrame, added: DataFrame, identity: Identity): DataFrame {
  const [ours, theirs] = ['added', 'stored'].map((side) => identity((name) => col(`${side}.${name}`)));
  const isSame = ours.map((column, i) => column.same(theirs[i])).reduce((all, next) => all.and(next));
  return added.as('added').join(stored.as('stored'), isSame, 'anti');
}
