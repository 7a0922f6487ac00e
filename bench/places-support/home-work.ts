// The home-work set of De Sojo Caso, Lucchini and Alessandretti (2025): 250 people, with the true label of each place.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { LocalVisit } from '../../src/places/labels/diary.ts';

export interface Person {
  id: string;
  visits: LocalVisit[];
  truth: Map<string, string>;
}

export interface Labelled {
  object_id: string;
  place_id: string;
  label: string;
}

export function readHomeWork(path: string): Person[] {
  const people = new Map<string, Person>();
  for (const line of gunzipSync(readFileSync(path)).toString().trim().split(/\r?\n/).slice(1)) {
    const [id, place, fromS, toS, label] = line.split(',');
    if (!people.has(id)) people.set(id, { id, visits: [], truth: new Map() });
    people.get(id)!.visits.push({ place, fromS: Number(fromS), toS: Number(toS) });
    people.get(id)!.truth.set(place, label);
  }
  for (const { visits } of people.values()) visits.sort((a, b) => a.fromS - b.fromS || a.toS - b.toS);
  return [...people.values()].sort((a, b) => Number(a.id) - Number(b.id));
}

/** In percent, over the (person, place) pairs that have the label at any time. */
export function scoreLabel(
  people: Person[],
  rows: Labelled[],
  label: string,
): Record<'precision' | 'recall' | 'f1', number> {
  const ids = new Set(people.map(({ id }) => id));
  const given = new Set(
    rows
      .filter((row) => row.label === label && ids.has(row.object_id))
      .map((row) => `${row.object_id},${row.place_id}`),
  );
  const wanted = people.flatMap(({ id, truth }) =>
    [...truth].filter(([, is]) => is === label).map(([place]) => `${id},${place}`),
  );
  const right = 100 * wanted.filter((pair) => given.has(pair)).length;
  return {
    precision: right / given.size,
    recall: right / wanted.length,
    f1: (2 * right) / (given.size + wanted.length),
  };
}
