import type { Description, Properties } from './catalog.ts';
import { packJson, packLarge, unpackJson, unpackLarge, VERSION_PROPERTY } from './properties.ts';

const ORIGIN_PROPERTY = 'tragitto.origin';
const DAYS_PROPERTY = 'tragitto.days';

/** How a table came to be. */
export interface TableInfo<Facts = Record<string, unknown>> {
  version: string;
  /** The command that wrote it. */
  job: string;
  rows: number;
  /** The versions of the tables it was made from. */
  from: Record<string, string>;
  /** For those of them that are kept by day, how far their changes had come. */
  marks?: Record<string, Mark>;
  /** What its job wants later jobs to know, such as its parameters. A few hundred bytes at most. */
  facts: Facts;
  daily?: Daily;
}

/** A point in the life of a table that is kept by day. */
export interface Mark {
  /** The version that last replaced all days. */
  epoch: string;
  /** The number of changes to single days since. */
  changes: number;
}

export interface Daily extends Mark {
  timeZone: string;
  /** A day that has lost its rows stays listed, so that later tables learn of it. */
  days: Record<string, StoredDay>;
}

export interface StoredDay {
  rows: number;
  /** The change that last wrote it. */
  change: number;
  /** The folder that holds its `day=…`: by name if it lies beside the table's own, so that a warehouse can move. */
  folder?: string;
}

export function infoOf({ properties, isPartitioned }: Pick<Description, 'properties' | 'isPartitioned'>): TableInfo {
  const origin = properties[ORIGIN_PROPERTY];
  const known = origin ? unpackJson<Omit<TableInfo, 'version'>>(origin) : { job: '', rows: 0, from: {}, facts: {} };
  const daily = isPartitioned ? unpackLarge<Daily>(DAYS_PROPERTY, properties) : undefined;
  return { version: properties[VERSION_PROPERTY] ?? 'none', ...known, ...(daily && { daily }) };
}

export function propertiesOf({ version, daily, ...origin }: TableInfo): Properties {
  return {
    [VERSION_PROPERTY]: version,
    [ORIGIN_PROPERTY]: packJson(origin),
    ...(daily && packLarge(DAYS_PROPERTY, daily)),
  };
}

/** The days that have rows, in order. */
export function daysOf(info: TableInfo<unknown> | undefined): string[] {
  return Object.entries(info?.daily?.days ?? {})
    .flatMap(([day, { rows }]) => (rows > 0 ? [day] : []))
    .sort();
}
