// Tells how large a search is without listing its results: PrefixSpan (Pei et al. 2001).

/** Sets of items, in order. */
export type Sequence = readonly ArrayLike<number>[];

/** A sequence that holds a pattern, and the set at which its earliest match ends. */
interface Match {
  sequence: number[][];
  end: number;
}

/**
 * The number of patterns of up to `maxLength` items in at least `minCount` sequences. Once past `cap` it stops,
 * with some greater number.
 */
export function countSequences(
  sequences: readonly Sequence[],
  minCount: number,
  maxLength: number,
  cap: number,
): number {
  let total = 0;
  const extend = (matches: Match[], lastSet: number[], length: number): void => {
    const inNewSet = new Map<number, Match[]>();
    const inLastSet = new Map<number, Match[]>();
    const greatest = lastSet.at(-1) ?? Infinity;
    for (const { sequence, end } of matches) {
      for (let at = Math.max(end, 0); at < sequence.length; at++) {
        const set = sequence[at];
        const holdsLast = set.length > lastSet.length && lastSet.every((item) => set.includes(item));
        for (const item of set) {
          if (at > end) addFirst(inNewSet, item, sequence, at);
          if (holdsLast && item > greatest) addFirst(inLastSet, item, sequence, at);
        }
      }
    }
    for (const extensions of [inNewSet, inLastSet]) {
      for (const [item, holding] of extensions) {
        if (holding.length < minCount) continue;
        if (++total > cap) return;
        if (length + 1 < maxLength) extend(holding, extensions === inNewSet ? [item] : [...lastSet, item], length + 1);
      }
    }
  };
  const all = sequences.map((sets) => ({ sequence: sets.map((set) => Array.from(set)), end: -1 }));
  extend(all, [], 0);
  return total;
}

function addFirst(matchesByItem: Map<number, Match[]>, item: number, sequence: number[][], end: number): void {
  const matches = matchesByItem.get(item);
  if (!matches) matchesByItem.set(item, [{ sequence, end }]);
  else if (matches[matches.length - 1].sequence !== sequence) matches.push({ sequence, end });
}
