// Which ways are roads for whom: https://wiki.openstreetmap.org/wiki/Key:highway and Key:oneway.
import { type Closure, FERRY_CLASSES, type Profile } from '../../network/road.ts';
import type { Tags } from '../osm/element.ts';
import { type Access, accessOf, valuesAtTimes } from './access.ts';
import { parseSpeedKmh } from './speed.ts';

/** Relative to the order of a line's vertices. */
export type Direction = 'both' | 'forward' | 'backward';

/** How a profile may use a way. */
export interface WayUse {
  direction: Direction;
  highway: string;
  name: string | null;
  speedKmh: number;
  closure: Closure | null;
  tunnel: boolean;
}

interface Rules {
  /** Transport modes that the traveller belongs to, the most specific first. */
  modes: string[];
  /** Classes that are open unless tagged otherwise. */
  open: ReadonlySet<string>;
  /** Classes that are closed unless tagged otherwise, but are used all the same. */
  closed: ReadonlySet<string>;
  /** Classes that are roads only where a tag names the traveller's mode. */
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
const BUSWAYS = ['busway', 'bus_guideway'];
// Cyclists ride or push along footways whatever the law says, and their traces have to be matched there.
const PATHS = ['cycleway', 'path', 'footway', 'bridleway', 'pier'];
const INDOORS = ['steps', 'corridor', 'platform', 'elevator'];
const PAVED = ['paved', 'asphalt', 'concrete'];
const [WALKING_KMH, CYCLING_KMH, OTHER_KMH, BUSWAY_KMH] = [5, 18, 15, 40];
const CARRIED_KMH: Record<string, number> = { ferry: 20, shuttle_train: 60 };

const motorRules = (ownModes: string[], ownClasses: string[] = []): Rules => ({
  modes: [...ownModes, 'motor_vehicle', 'vehicle'],
  open: new Set([...MOTORWAYS, ...STREETS, ...ownClasses]),
  closed: new Set(['track', 'pedestrian', ...BUSWAYS]),
  byPermission: new Set(PATHS),
  speedKmh: (highway, tags) =>
    postedSpeedKmh(tags) ?? CAR_SPEEDS_KMH.get(highway) ?? (BUSWAYS.includes(highway) ? BUSWAY_KMH : OTHER_KMH),
});

const RULES: Record<Profile, Rules> = {
  car: motorRules(['motorcar']),
  bus: motorRules(['bus', 'psv'], BUSWAYS),
  taxi: motorRules(['taxi', 'psv', 'motorcar']),
  bicycle: {
    modes: ['bicycle', 'vehicle'],
    open: new Set([...STREETS, ...PATHS, 'track', 'pedestrian']),
    closed: new Set(),
    byPermission: new Set([...MOTORWAYS, ...BUSWAYS, ...INDOORS]),
    speedKmh: (highway, tags) =>
      highway === 'steps' || tags.get('bicycle') === 'dismount' ? WALKING_KMH : CYCLING_KMH,
  },
  foot: {
    modes: ['foot'],
    open: new Set([...STREETS, ...PATHS, 'track', 'pedestrian', ...INDOORS]),
    closed: new Set(),
    byPermission: new Set([...MOTORWAYS, ...BUSWAYS]),
    speedKmh: () => WALKING_KMH,
  },
};

const YES = new Set(['yes', 'true', '1']);
const REVERSED = new Set(['-1', 'reverse']);
/** The sky is out of sight for a few metres at most. */
const NO_TUNNELS = ['no', 'building_passage', 'passage', 'culvert'];

export const transportModes = (profile: Profile): readonly string[] => RULES[profile].modes;
export const isMotorised = (profile: Profile): boolean => RULES[profile].modes.includes('motor_vehicle');
export const isFootway = (highway: string): boolean => PATHS.includes(highway) || INDOORS.includes(highway);

/** Undefined where the way is no road of the profile, not even a closed one. */
export function wayUse(tags: Tags, profile: Profile): WayUse | undefined {
  const highway = classOf(tags);
  if (highway === undefined) return undefined;
  // The outline of a square is somewhere to walk, but no lane.
  if (tags.get('area') === 'yes' && isMotorised(profile)) return undefined;

  const rules = RULES[profile];
  const planned = tags.get('construction') ?? 'yes';
  const kind = highway !== 'construction' ? highway : planned === 'yes' ? 'road' : planned;
  const [forward, backward] = [accessOf(tags, rules.modes, 'forward'), accessOf(tags, rules.modes, 'backward')];
  const [ahead, back] = [forward, backward].map((access) => standing(tags, kind, profile, access));
  if (!ahead && !back) return undefined;

  let direction = signedDirection(tags, kind, profile);
  const against = direction === 'forward' ? backward : forward;
  if (against?.isDirected && against.isSpecific && against.isAllowed) direction = 'both';
  if (direction === 'both' && ahead !== back)
    direction = ahead === 'open' ? 'forward' : back === 'open' ? 'backward' : 'both';
  const isOpen = (direction === 'backward' ? back : ahead) === 'open';
  return {
    direction,
    highway,
    name: tags.get('name') ?? tags.get('ref') ?? null,
    speedKmh: FERRY_CLASSES.includes(kind) ? CARRIED_KMH[kind] : rules.speedKmh(kind, tags),
    closure: highway === 'construction' ? 'construction' : isOpen ? null : closureOf(tags, kind, profile, forward),
    tunnel: !NO_TUNNELS.includes(tags.get('tunnel') ?? 'no') || tags.get('location') === 'underground',
  };
}

function classOf(tags: Tags): string | undefined {
  const route = tags.get('route');
  if (route !== undefined && FERRY_CLASSES.includes(route)) return route;
  const isPlatform = tags.get('railway') === 'platform' || tags.get('public_transport') === 'platform';
  return tags.get('highway') ?? (tags.get('man_made') === 'pier' ? 'pier' : isPlatform ? 'platform' : undefined);
}

/** In one heading. */
function standing(tags: Tags, kind: string, profile: Profile, access?: Access): 'open' | 'closed' | undefined {
  const { open, closed, byPermission } = RULES[profile];
  const isInvited = access?.isAllowed === true && access.isSpecific;
  if (FERRY_CLASSES.includes(kind)) {
    if (access?.isSpecific ? access.value === 'no' : !carriesByDefault(tags, kind, profile)) return undefined;
  } else if (!open.has(kind) && !closed.has(kind) && !(isInvited && byPermission.has(kind))) return undefined;

  if (tags.get('impassable') === 'yes' || (isMotorised(profile) && tags.get('smoothness') === 'impassable'))
    return 'closed';
  if (access?.isSpecific || access?.isAllowed === false) return access.isAllowed ? 'open' : 'closed';
  if (!isMotorised(profile)) return tags.get('motorroad') === 'yes' ? 'closed' : 'open';
  if (tags.get('service') === 'emergency_access') return 'closed';
  if (kind === 'track') {
    const isPaved = tags.get('tracktype') === 'grade1' || PAVED.includes(tags.get('surface') ?? '');
    return access || isPaved ? 'open' : 'closed';
  }
  // On a pedestrian street, `access=yes` is meant for walkers.
  if (kind === 'pedestrian') return access?.value === 'destination' ? 'open' : 'closed';
  return open.has(kind) || !closed.has(kind) ? 'open' : 'closed';
}

/** A ferry that names only walkers or cyclists takes no cars, and a car train takes nothing else. */
function carriesByDefault(tags: Tags, kind: string, profile: Profile): boolean {
  if (!isMotorised(profile)) return kind === 'ferry';
  return ['hgv', 'motorcar'].some((mode) => tags.get(mode) === 'yes') || !(tags.has('foot') || tags.has('bicycle'));
}

function closureOf(tags: Tags, kind: string, profile: Profile, access?: Access): Closure {
  const admits = (other: Profile): boolean => {
    const theirs = accessOf(tags, RULES[other].modes);
    return theirs?.isAllowed === true && theirs.isSpecific;
  };
  if (isMotorised(profile) && (BUSWAYS.includes(kind) || admits('bus') || admits('taxi'))) return 'bus';
  return access?.value === 'private' ? 'private' : kind === 'track' && isMotorised(profile) ? 'track' : 'no';
}

function signedDirection(tags: Tags, highway: string, profile: Profile): Direction {
  let oneway = RULES[profile].modes.map((mode) => tags.get(`oneway:${mode}`)).find((value) => value !== undefined);
  if (oneway === undefined) {
    if (profile === 'foot' || hasContraflowLane(tags, profile)) return 'both';
    const circular = tags.get('junction') === 'roundabout' || tags.get('junction') === 'circular';
    oneway = tags.get('oneway') ?? (circular || highway === 'motorway' ? 'yes' : 'no');
    if (valuesAtTimes(tags.get('oneway:conditional') ?? '').some((value) => value !== oneway)) return 'both';
  }
  // `reversible` and `alternating` roads are driven both ways, at different times.
  return YES.has(oneway) ? 'forward' : REVERSED.has(oneway) ? 'backward' : 'both';
}

function hasContraflowLane(tags: Tags, profile: Profile): boolean {
  if (profile === 'car') return false;
  const lane = profile === 'bicycle' ? 'cycleway' : 'busway';
  const hasLane = [lane, `${lane}:left`, `${lane}:right`, `${lane}:both`].some((key) => {
    const laneOneway = tags.get(`${key}:oneway`);
    return tags.get(key)?.startsWith('opposite') || laneOneway === '-1' || laneOneway === 'no';
  });
  const isCounted = (mode: string): boolean => Number(tags.get(`lanes:${mode}:backward`)) > 0;
  // Taxis share a bus lane only where the tags say so.
  return (
    (hasLane && profile !== 'taxi') ||
    RULES[profile].modes.some((mode) => isCounted(mode) || tags.get(mode) === 'opposite_lane')
  );
}

function postedSpeedKmh(tags: Tags): number | undefined {
  const speeds = ['maxspeed', 'maxspeed:forward', 'maxspeed:backward'].flatMap(
    (key) => parseSpeedKmh(tags.get(key) ?? '') ?? [],
  );
  return speeds.length > 0 ? Math.max(...speeds) : undefined;
}
