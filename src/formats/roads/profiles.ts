// What the tags mean: https://wiki.openstreetmap.org/wiki/Key:access, Key:oneway and Key:maxspeed.
import type { Profile } from '../../network/road.ts';
import type { Tags } from '../osm/element.ts';
import { parseSpeedKmh } from './speed.ts';

/** How a profile may use a way. */
export interface WayUse {
  /** Relative to the order of the way's nodes. */
  direction: 'both' | 'forward' | 'backward';
  highway: string;
  name: string | null;
  speedKmh: number;
}

interface Rules {
  /** Transport modes that the traveller belongs to, the most specific first. */
  modes: string[];
  /** Classes that are open unless tagged otherwise. */
  open: ReadonlySet<string>;
  /** Classes that are open only where a tag names the traveller's mode. */
  byPermission: ReadonlySet<string>;
  speedKmh(highway: string, tags: Tags): number;
}

const CAR_SPEEDS_KMH = new Map(
  Object.entries({
    motorway: 110,
    motorway_link: 60,
    trunk: 90,
    trunk_link: 50,
    primary: 60,
    primary_link: 40,
    secondary: 50,
    secondary_link: 40,
    tertiary: 50,
    tertiary_link: 30,
    unclassified: 40,
    residential: 30,
    road: 30,
    living_street: 10,
    service: 20,
  }),
);
const MOTORWAYS = ['motorway', 'motorway_link'];
const STREETS = [...CAR_SPEEDS_KMH.keys()].filter((highway) => !MOTORWAYS.includes(highway));
// Cyclists ride or push along footways whatever the law says, and their traces have to be matched there.
const PATHS = ['cycleway', 'path', 'track', 'footway', 'pedestrian', 'bridleway'];
const WALKING_KMH = 5;
const CYCLING_KMH = 18;

const motorRules = (ownModes: string[], ownClasses: string[] = []): Rules => ({
  modes: [...ownModes, 'motor_vehicle', 'vehicle'],
  open: new Set([...CAR_SPEEDS_KMH.keys(), ...ownClasses]),
  byPermission: new Set(['track', 'pedestrian', 'busway']),
  speedKmh: (highway, tags) => postedSpeedKmh(tags) ?? CAR_SPEEDS_KMH.get(highway) ?? 15,
});

const RULES: Record<Profile, Rules> = {
  car: motorRules(['motorcar']),
  bus: motorRules(['bus', 'psv'], ['busway', 'bus_guideway']),
  taxi: motorRules(['taxi', 'psv', 'motorcar']),
  bicycle: {
    modes: ['bicycle', 'vehicle'],
    open: new Set([...STREETS, ...PATHS]),
    byPermission: new Set([...MOTORWAYS, 'steps', 'busway', 'corridor', 'platform']),
    speedKmh: (highway, tags) =>
      highway === 'steps' || tags.get('bicycle') === 'dismount' ? WALKING_KMH : CYCLING_KMH,
  },
  foot: {
    modes: ['foot'],
    open: new Set([...STREETS, ...PATHS, 'steps', 'corridor', 'platform']),
    byPermission: new Set([...MOTORWAYS, 'busway']),
    speedKmh: () => WALKING_KMH,
  },
};

// `destination`, `delivery`, `customers` and `permit` are open: somebody's trace goes there.
const CLOSED = new Set(['no', 'private', 'agricultural', 'forestry', 'emergency', 'military']);
const YES = new Set(['yes', 'true', '1']);
const REVERSED = new Set(['-1', 'reverse']);

const isMotorised = (profile: Profile): boolean => RULES[profile].modes.includes('motor_vehicle');

export const transportModes = (profile: Profile): readonly string[] => RULES[profile].modes;

/** `closed` is a road of the profile that access tags shut; `undefined` is no road of the profile at all. */
export function wayUse(tags: Tags, profile: Profile): WayUse | 'closed' | undefined {
  const highway = tags.get('highway');
  if (highway === undefined) return undefined;
  // The outline of a square is somewhere to walk, but no lane.
  if (tags.get('area') === 'yes' && isMotorised(profile)) return undefined;

  const rules = RULES[profile];
  const ownAccess = firstTag(tags, rules.modes);
  if (!rules.open.has(highway)) {
    if (!rules.byPermission.has(highway) || ownAccess === undefined || isClosed(ownAccess)) return undefined;
  }
  const access = ownAccess ?? (!isMotorised(profile) && tags.get('motorroad') === 'yes' ? 'no' : tags.get('access'));
  if (access !== undefined && isClosed(access)) return 'closed';

  return {
    direction: direction(tags, highway, profile),
    highway,
    name: tags.get('name') ?? tags.get('ref') ?? null,
    speedKmh: rules.speedKmh(highway, tags),
  };
}

function isClosed(access: string): boolean {
  return access.split(';').every((value) => CLOSED.has(value.trim()));
}

function direction(tags: Tags, highway: string, profile: Profile): WayUse['direction'] {
  let oneway = firstTag(
    tags,
    RULES[profile].modes.map((mode) => `oneway:${mode}`),
  );
  if (oneway === undefined) {
    if (profile === 'foot' || (profile === 'bicycle' && hasContraflowLane(tags))) return 'both';
    const circular = tags.get('junction') === 'roundabout' || tags.get('junction') === 'circular';
    oneway = tags.get('oneway') ?? (circular || MOTORWAYS.includes(highway) ? 'yes' : 'no');
  }
  // `reversible` and `alternating` roads are driven both ways, at different times.
  return YES.has(oneway) ? 'forward' : REVERSED.has(oneway) ? 'backward' : 'both';
}

function hasContraflowLane(tags: Tags): boolean {
  return ['cycleway', 'cycleway:left', 'cycleway:right', 'cycleway:both'].some((key) => {
    const laneOneway = tags.get(`${key}:oneway`);
    return tags.get(key)?.startsWith('opposite') || laneOneway === '-1' || laneOneway === 'no';
  });
}

function postedSpeedKmh(tags: Tags): number | undefined {
  const speeds = ['maxspeed', 'maxspeed:forward', 'maxspeed:backward'].flatMap(
    (key) => parseSpeedKmh(tags.get(key) ?? '') ?? [],
  );
  return speeds.length > 0 ? Math.max(...speeds) : undefined;
}

function firstTag(tags: Tags, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const value = tags.get(key);
    if (value !== undefined) return value;
  }
  return undefined;
}
