// Overture's scoped rules as the OpenStreetMap tags that they were made from, so that one set of profiles reads both:
// https://docs.overturemaps.org/guides/transportation/scoping-and-travel-modes
import { isObject } from '../../json.ts';
import type { Tags } from '../../osm/element.ts';

export type Rule = Record<string, unknown>;

export interface Segment {
  subtype: string;
  class: string;
  access: Rule[];
  flags: Rule[];
  limits: Rule[];
}

/** Real segments have a few rules, and some hundred connectors. */
const MAX_ITEMS = 2000;
const LINKED = ['motorway', 'trunk', 'primary', 'secondary', 'tertiary'];
const ACCESS_VALUES = new Map(
  Object.entries({
    at_destination: 'destination',
    to_deliver: 'delivery',
    as_customer: 'customers',
    as_permitted: 'permit',
    to_farm: 'agricultural',
    for_forestry: 'forestry',
  }),
);

/** The objects in a cell of JSON; undefined where it holds something else. */
export function listOf(cell: string): Rule[] | undefined {
  try {
    const list: unknown = cell === '' ? [] : (JSON.parse(cell) ?? []);
    return Array.isArray(list) && list.length <= MAX_ITEMS && list.every(isObject) ? list : undefined;
  } catch {
    return undefined;
  }
}

const texts = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];

export interface Scope {
  heading: string | undefined;
  /** As OpenStreetMap names them; none for everybody. */
  modes: string[];
  /** Purposes and statuses, such as `to_deliver` and `as_private`. */
  users: string[];
  isTimed: boolean;
  /** By weight or size, which we do not know. */
  isForSomeVehicles: boolean;
}

export function scopeOf({ when }: Rule): Scope {
  const { heading, mode, using, recognized, during, vehicle } = isObject(when) ? when : ({} as Rule);
  return {
    heading: typeof heading === 'string' ? heading : undefined,
    modes: texts(mode).map((name) => (name === 'car' ? 'motorcar' : name)),
    users: [...texts(using), ...texts(recognized)],
    isTimed: Boolean(during),
    isForSomeVehicles: Array.isArray(vehicle) && vehicle.length > 0,
  };
}

/** At a share of the segment's length. */
export function tagsAt(segment: Segment, share: number): Tags {
  const applies = ({ between }: Rule): boolean =>
    !Array.isArray(between) || between.length < 2 || (share >= between[0] && share <= between[1]);
  if (segment.subtype === 'rail') return new Map();
  const flags = segment.flags.filter(applies).flatMap(({ values }) => texts(values));
  const kind = segment.class === '' || segment.class === 'unknown' ? 'road' : segment.class;
  const highway = flags.includes('is_link') && LINKED.includes(kind) ? `${kind}_link` : kind;
  const tags = new Map([['oneway', 'no'], segment.subtype === 'water' ? ['route', 'ferry'] : ['highway', highway]]);
  if (flags.includes('is_under_construction')) tags.set('highway', 'construction').set('construction', highway);
  if (flags.includes('is_abandoned')) tags.set('impassable', 'yes');
  if (flags.includes('is_tunnel')) tags.set('tunnel', 'yes');
  for (const rule of segment.access) if (applies(rule)) addAccess(tags, rule);

  const limits = segment.limits.filter(applies).flatMap((rule) => {
    const { modes, users, isForSomeVehicles } = scopeOf(rule);
    const { value, unit } = isObject(rule.max_speed) ? rule.max_speed : ({} as Rule);
    const isForCars = modes.length === 0 || modes.some((mode) => /motorcar|vehicle/.test(mode));
    const isUsual = isForCars && users.length === 0 && !isForSomeVehicles;
    return isUsual && typeof value === 'number' ? [unit === 'mph' ? `${value} mph` : value] : [];
  });
  return limits.length > 0 ? tags.set('maxspeed', limits.join(';')) : tags;
}

function addAccess(tags: Map<string, string>, rule: Rule): void {
  const { heading, modes, users, isTimed, isForSomeVehicles } = scopeOf(rule);
  const isDenial = rule.access_type === 'denied';
  if (isForSomeVehicles || (isDenial && (isTimed || users.length > 0))) return;
  if (heading && modes.length === 0) {
    // A one-way street, which walkers may take both ways.
    const barred = heading === 'backward' ? 'yes' : '-1';
    if (isDenial && tags.get('oneway') !== 'no' && tags.get('oneway') !== barred) tags.set('access', 'no');
    if (isDenial) tags.set('oneway', barred);
    else if (users.length === 0 && tags.get('oneway') === barred) tags.set('oneway', 'no');
    return;
  }
  const allowed = users.length === 0 ? ['yes'] : users.map((user) => ACCESS_VALUES.get(user) ?? 'private');
  for (const mode of modes.length > 0 ? modes : ['access']) {
    const key = heading ? `${mode}:${heading}` : mode;
    // A later denial replaces what went before; permissions add up.
    const before = (tags.get(key) ?? 'no').split(';').filter((value) => value !== 'no');
    tags.set(key, isDenial ? 'no' : [...new Set([...before, ...allowed])].join(';'));
  }
}
