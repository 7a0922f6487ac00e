import { InputError } from '../errors.ts';
import { PROFILES, type Profile } from './road.ts';

export { UNITS_PER_DEGREE } from './graph-arrays.ts';

/**
 * The arrays of a network, in their order in the buffer. Edges are numbered by where they begin, along a Z-curve,
 * and then by id. So neighbours lie together in memory, and two edges have the same order in any network that holds
 * both, which keeps ties falling the same way. An arc is an edge with a direction.
 */
const SECTIONS = {
  /** By edge. An unknown way id is NaN, an unknown speed 0. */
  lengthM: Float64Array,
  osmWayId: Float64Array,
  speedKmh: Float32Array,
  /** By edge, with one more entry for the end: where its id (UTF-8) and its vertices begin. */
  idStart: Int32Array,
  vertexStart: Int32Array,
  idBytes: Uint8Array,
  /** The edges in the order of their ids. */
  edgesById: Int32Array,
  /** By vertex. A segment bears the number of its first vertex. */
  vertexLon: Int32Array,
  vertexLat: Int32Array,
  vertexOffsetM: Float32Array,
  vertexEdge: Int32Array,
  /** By arc: the junction it leads to, the direction it sets out in (256 to the circle), and its flags. */
  arcHead: Int32Array,
  arcBearing: Uint8Array,
  arcFlags: Uint8Array,
  /** By junction: the arcs that leave it, wrong-way ones too. */
  leavingStart: Int32Array,
  leavingArcs: Int32Array,
  /** Forbidden turns, sorted by the arc they come from. */
  forbiddenFrom: Int32Array,
  forbiddenTo: Int32Array,
  /** By bucket of the grid: the segments that cross its cells. */
  bucketStart: Int32Array,
  bucketSegments: Int32Array,
  /** Forbidden sequences of three arcs or more: the length of each, then its arcs. Format 1 lacks this section. */
  forbiddenSequences: Int32Array,
};
type Name = keyof typeof SECTIONS;
export type NetworkArrays = { readonly [N in Name]: (typeof SECTIONS)[N]['prototype'] };

const NAMES = Object.keys(SECTIONS) as Name[];
const MAGIC = 0x4e475254; // "TRGN"
const VERSION = 2;
/** By format, how many of the sections it has. */
const SECTION_COUNTS: Partial<Record<number, number>> = { 1: NAMES.length - 1, 2: NAMES.length };
/** The header is 32-bit words: magic, version, profile, then the length of each section. */
const HEADER_WORDS = 3 + NAMES.length;

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

export function pack(profile: Profile, arrays: NetworkArrays): Uint8Array {
  const header = Uint32Array.of(MAGIC, VERSION, PROFILES.indexOf(profile), ...NAMES.map((name) => arrays[name].length));
  const sections = [header, ...NAMES.map((name) => arrays[name])];
  const bytes = new Uint8Array(sections.reduce((sum, section) => sum + aligned(section.byteLength), 0));
  let at = 0;
  for (const section of sections) {
    bytes.set(new Uint8Array(section.buffer, section.byteOffset, section.byteLength), at);
    at += aligned(section.byteLength);
  }
  return bytes;
}

/** Views into `bytes`, which must begin at a multiple of 8 in its buffer. */
export function unpack(bytes: Uint8Array): { profile: Profile; arrays: NetworkArrays } {
  const buffer = bytes.buffer as ArrayBuffer;
  const header = bytes.length < 4 * HEADER_WORDS ? [] : new Uint32Array(buffer, bytes.byteOffset, HEADER_WORDS);
  if (header[0] !== MAGIC) throw new InputError('These bytes are not a tragitto road network.');
  const count = SECTION_COUNTS[header[1]];
  if (count === undefined) {
    throw new InputError(`The road network has format ${header[1]}, not ${VERSION}: build it again from the roads.`);
  }
  let at = aligned(4 * (3 + count));
  const sections = NAMES.map((name, i) => {
    const start = at;
    const length = i < count ? header[3 + i] : 0;
    at += aligned(length * SECTIONS[name].BYTES_PER_ELEMENT);
    if (at > bytes.length) throw new InputError('The road network is cut short: build it again from the roads.');
    return [name, new SECTIONS[name](buffer, bytes.byteOffset + start, length)];
  });
  return { profile: PROFILES[header[2]], arrays: Object.fromEntries(sections) as NetworkArrays };
}
