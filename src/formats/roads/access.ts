// Who may pass, by OpenStreetMap's tags: https://wiki.openstreetmap.org/wiki/Key:access
import type { Tags } from '../osm/element.ts';

export type Heading = 'forward' | 'backward';

export interface Access {
  isAllowed: boolean;
  /** The tag or its value names one of the traveller's modes, unlike `access=yes`. */
  isSpecific: boolean;
  /** The tag is for one heading, as `bus:backward` is. */
  isDirected: boolean;
  value: string;
}

const FOR_ALL = ['yes', 'designated', 'official', 'permissive', 'destination'];
// Somebody's trace goes there.
const ALLOWED = new Set([...FOR_ALL, 'delivery', 'customers', 'permit', 'discouraged', 'dismount', 'use_sidepath']);
const DENIED = new Set([
  ...['no', 'private', 'agricultural', 'forestry', 'emergency', 'military'],
  ...['psv', 'bus', 'taxi', 'hgv', 'foot', 'bicycle'],
]);
const TIMES =
  /\d:\d\d|\b(mo|tu|we|th|fr|sa|su|ph|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|summer|winter|sunset)\b/i;

/** What the most specific tag that is understood says of the modes, which are listed from the most specific. */
export function accessOf(tags: Tags, modes: readonly string[], heading?: Heading): Access | undefined {
  let isOpenAtTimes = false;
  const { keys, names } = keysOf(modes, heading);
  // Most ways have none of these keys, and fewer tags than there are keys.
  let hasAny = false;
  for (const key of tags.keys()) hasAny ||= names.has(key);
  if (!hasAny) return undefined;
  for (const { key, conditionalKey, isDirected } of keys) {
    const isOwnKey = !key.startsWith('access');
    const conditional = tags.get(conditionalKey);
    isOpenAtTimes ||= conditional !== undefined && valuesAtTimes(conditional).some((value) => FOR_ALL.includes(value));
    const value = tags.get(key);
    if (value === undefined) continue;
    const values = value.split(';').map((part) => part.trim());
    const namesMode = values.some((part) => modes.includes(part));
    const isAllowed = namesMode || isOpenAtTimes || values.some((part) => ALLOWED.has(part));
    if (isAllowed || values.some((part) => DENIED.has(part))) {
      return { isAllowed, isSpecific: isOwnKey || namesMode, isDirected, value };
    }
  }
  return isOpenAtTimes ? { isAllowed: true, isSpecific: true, isDirected: false, value: 'yes' } : undefined;
}

/** Of a conditional tag such as `yes @ (19:00-07:00); no @ (weight>5)`, the values that depend on the time. */
export function valuesAtTimes(conditional: string): string[] {
  const rules = conditional.slice(0, 255).matchAll(/([\w-]+)\s*@\s*(\([^)]*\)|[^;]*)/g);
  return [...rules].filter(([, , condition]) => TIMES.test(condition)).map(([, value]) => value);
}

interface Keys {
  keys: { key: string; conditionalKey: string; isDirected: boolean }[];
  /** Those of both kinds. */
  names: Set<string>;
}

/** Building the keys for each way took longer than looking them up. */
const KEYS = new WeakMap<readonly string[], Partial<Record<Heading | 'any', Keys>>>();

function keysOf(modes: readonly string[], heading?: Heading): Keys {
  const known = KEYS.get(modes)?.[heading ?? 'any'];
  if (known) return known;
  const keys = [...modes, 'access'].flatMap((mode) =>
    (heading ? [`${mode}:${heading}`, mode] : [mode]).map((key) => ({
      key,
      conditionalKey: `${key}:conditional`,
      isDirected: key !== mode,
    })),
  );
  const built = { keys, names: new Set(keys.flatMap(({ key, conditionalKey }) => [key, conditionalKey])) };
  KEYS.set(modes, { ...KEYS.get(modes), [heading ?? 'any']: built });
  return built;
}
