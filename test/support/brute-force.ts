// Pattern mining by listing every candidate: slow, and plainly right.

const subsets = (items) => items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);

/** For each key that `minCount` rows have among their patterns, the number of those rows. */
function frequent(rows, keysOf, minCount) {
  const counts = new Map();
  for (const row of rows) for (const key of new Set(keysOf(row))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return new Map([...counts].filter(([key, count]) => key !== '' && count >= minCount));
}

/** Keyed by the sorted items, with spaces between. */
export const bruteItemsets = (transactions, minCount) =>
  frequent(transactions, (items) => subsets([...new Set(items)].sort()).map((set) => set.join(' ')), minCount);

/** Of sequences of sets. Keyed with `+` within a set and spaces between sets. */
export function bruteSequences(sequences, minCount, maxLength = Infinity) {
  const patternsOf = (sets) =>
    sets
      .reduce((all, set) => all.flatMap((head) => subsets([...set].sort()).map((part) => [...head, part])), [[]])
      .filter((pattern) => pattern.flat().length <= maxLength)
      .map((pattern) => pattern.flatMap((part) => part.join('+') || []).join(' '));
  return frequent(sequences, patternsOf, minCount);
}

/** Every rule with one consequent. */
export function bruteRules(itemsets, total, minConfidence) {
  return [...itemsets].flatMap(([key, count]) =>
    key.split(' ').flatMap((consequent, _, items) => {
      const antecedent = items.filter((item) => item !== consequent);
      const confidence = count / itemsets.get(antecedent.join(' '));
      const lift = confidence / (itemsets.get(consequent) / total);
      return confidence >= minConfidence
        ? [{ antecedent, consequent, count, support: count / total, confidence, lift }]
        : [];
    }),
  );
}

/** Rules as sorted lines of text, to compare. */
export const ruleLines = (rules) =>
  rules
    .map(({ antecedent, consequent, count, support, confidence, lift }) =>
      [
        antecedent.toSorted().join(' '),
        consequent,
        count,
        ...[support, confidence, lift].map((n) => (n + 1e-11).toFixed(8)),
      ].join(' | '),
    )
    .sort();
