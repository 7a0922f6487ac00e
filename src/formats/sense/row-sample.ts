import type { Slot } from '../records/layout.ts';
import type { Table } from '../table/table.ts';

/** Rows are sampled by whole spells of one owner, so that those which contradict each other are kept together. */
export const SPELL_S = 600;
export const SAMPLED_ROWS = 50_000;
const MAX_SPELL_ROWS = 5000;

/** Where sampled rows came from, for the advice. */
export interface Origin {
  table: Omit<Table, 'batches'>;
  slots: Slot[];
  /** The name of the owner of rows that have none. */
  label: string;
  /** The user has said that it has no ids. */
  isOneOwner: boolean;
}

/** The columns that are judged. An owner is an object or a site; a count stands in where there is no position. */
export interface SenseColumns {
  owner?: ArrayLike<string | null>;
  trip?: ArrayLike<string | null>;
  timeS?: ArrayLike<number>;
  lat?: ArrayLike<number>;
  lon?: ArrayLike<number>;
  count?: ArrayLike<number>;
}

export interface SampledRow {
  timeS: number;
  lat: number;
  lon: number;
  count: number;
}

export interface Spell {
  origin: Origin;
  /** The owner and the trip. */
  series: string;
  rows: SampledRow[];
}

/** By role, the field that an importer has for it. */
export function senseFields(slots: Slot[]): Partial<Record<keyof SenseColumns, string>> {
  const named = (...names: string[]): string | undefined =>
    names.find((name) => slots.some((slot) => slot.name === name));
  const typed = (type: string): string | undefined => slots.find(({ field }) => field.type === type)?.name;
  return {
    owner: named('object_id', 'site_id'),
    trip: named('trip_id'),
    timeS: typed('time'),
    lat: typed('latitude'),
    lon: typed('longitude'),
    count: named('used', 'free'),
  };
}

function hashText(text: string, seed: number): number {
  for (let at = 0; at < text.length; at++) seed = Math.imul(seed ^ text.charCodeAt(at), 0x01000193);
  return seed;
}

function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 2;
}

/** A sample of bounded size from all the rows of an import, whatever their order and however they were read. */
export class RowSample {
  private readonly byHash = new Map<number, Spell>();
  /** A spell is kept while its hash has none of these bits. */
  private mask = 0;
  private size = 0;

  get spells(): Spell[] {
    return [...this.byHash.values()];
  }

  see(origin: Origin, length: number, { owner, trip, timeS, lat, lon, count }: SenseColumns): void {
    let lastOwner: string | undefined;
    let lastTrip = '';
    let [ownerHash, seriesHash, lastNumber, hash] = [0, 0, 0, 0];
    for (let row = 0; row < length; row++) {
      const name = owner?.[row] ?? origin.label;
      const tripId = trip?.[row] ?? '';
      const time = timeS ? timeS[row] : NaN;
      const spellNumber = Math.floor(time / SPELL_S) | 0;
      const isSameSeries = name === lastOwner && tripId === lastTrip;
      if (!isSameSeries) {
        if (name !== lastOwner) ownerHash = mix(hashText(name, 0x811c9dc5));
        seriesHash = hashText(tripId, ownerHash);
        lastOwner = name;
        lastTrip = tripId;
      }
      if (!isSameSeries || spellNumber !== lastNumber)
        hash = mix(seriesHash ^ Math.imul((lastNumber = spellNumber), 0x9e3779b1));
      if ((hash & this.mask) !== 0) continue;

      let spell = this.byHash.get(hash);
      // The copy lets go of the chunk of the file that the id was sliced from.
      if (!spell)
        this.byHash.set(hash, (spell = { origin, series: Buffer.from(`${name}\n${tripId}`).toString(), rows: [] }));
      if (spell.rows.length === MAX_SPELL_ROWS) continue;
      spell.rows.push({ timeS: time, lat: lat?.[row] ?? NaN, lon: lon?.[row] ?? NaN, count: count?.[row] ?? NaN });
      if (++this.size > SAMPLED_ROWS) this.halve();
    }
  }

  private halve(): void {
    this.mask = 2 * this.mask + 1;
    for (const [hash, { rows }] of this.byHash) {
      if ((hash & this.mask) === 0) continue;
      this.byHash.delete(hash);
      this.size -= rows.length;
    }
  }
}
