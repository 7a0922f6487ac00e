/** Scores by place. */
export type Scores = Map<string, number>;

/** For each day, the sum of the scores of the days up to `reach` before and after it. The map is reused. */
export function* slidingSums(days: readonly Scores[], reach: number): Generator<[index: number, sums: Scores]> {
  const sums: Scores = new Map();
  const add = (day: Scores | undefined, sign: number): void => {
    for (const [place, score] of day ?? []) {
      const sum = (sums.get(place) ?? 0) + sign * score;
      if (sum > 1e-9) sums.set(place, sum);
      else sums.delete(place);
    }
  };
  for (const day of days.slice(0, reach)) add(day, 1);
  for (let index = 0; index < days.length; index++) {
    add(days[index + reach], 1);
    add(days[index - reach - 1], -1);
    yield [index, sums];
  }
}

/** The place with the highest score above 0; of equals, the first by name. */
export function leaderOf(scores: Iterable<[string, number]>): string | undefined {
  let leader: string | undefined;
  let best = 0;
  for (const [place, score] of scores) {
    if (score > best || (score === best && leader !== undefined && place < leader)) [leader, best] = [place, score];
  }
  return leader;
}

/** Positions in a diary, by place, in order. */
export type DaysByPlace = Map<string, number[]>;

export function addDay(days: DaysByPlace, place: string, index: number): void {
  const list = days.get(place);
  if (list) list.push(index);
  else days.set(place, [index]);
}

/** Cuts ascending numbers wherever two are more than `maxGap` apart. */
export function runsOf(indices: readonly number[], maxGap: number): number[][] {
  const runs: number[][] = [];
  indices.forEach((index, i) => {
    if (i > 0 && index - indices[i - 1] <= maxGap) runs[runs.length - 1].push(index);
    else runs.push([index]);
  });
  return runs;
}
