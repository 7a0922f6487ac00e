// Field numbers are those of osmformat.proto: https://wiki.openstreetmap.org/wiki/PBF_Format
import { PbfReader } from 'pbf';
import { isOnEarth, NO_TAGS, OSM_TYPES } from './element.ts';
import type { OsmElement, OsmNode, OsmRelation, OsmType, OsmWay, Tags } from './element.ts';

interface Block {
  strings: string[];
  /** Coordinates are `offset + granularity × value`, in billionths of a degree. */
  granularity: number;
  latOffset: number;
  lonOffset: number;
}

/**
 * The elements of the wanted types in one PrimitiveBlock. Throws where the block contradicts itself.
 * `placesOnWays` says that ways carry the positions of their nodes, and the file may lack the nodes themselves.
 */
export function decodeBlock(bytes: Uint8Array, types: readonly OsmType[], placesOnWays: boolean): OsmElement[] {
  const block: Block = { strings: [], granularity: 100, latOffset: 0, lonOffset: 0 };
  const tables: Uint8Array[] = [];
  const groups: Uint8Array[] = [];
  eachField(bytes, (field, pbf) => {
    if (field === 1) tables.push(pbf.readBytes());
    else if (field === 2) groups.push(pbf.readBytes());
    else if (field === 17) block.granularity = pbf.readVarint();
    else if (field === 19) block.latOffset = pbf.readVarint(true);
    else if (field === 20) block.lonOffset = pbf.readVarint(true);
  });

  const [nodes, ways, relations] = OSM_TYPES.map((type) => types.includes(type));
  const elements: OsmElement[] = [];
  const isWanted = [false, nodes, nodes, ways || (nodes && placesOnWays), relations];
  for (const group of groups) {
    eachField(group, (field, pbf) => {
      if (!isWanted[field]) return;
      // Each pass over a file wants nothing of most blocks, so their texts are read only now.
      while (tables.length > 0) eachField(tables.shift()!, (_, table) => block.strings.push(table.readString()));
      if (field === 1) elements.push(decodeNode(pbf, block));
      else if (field === 2) decodeDenseNodes(pbf, block, elements);
      else if (field === 3) {
        const way = decodeWay(pbf, block, nodes ? elements : undefined);
        if (ways) elements.push(way);
      } else elements.push(decodeRelation(pbf, block));
    });
  }
  return elements;
}

/** Visits the fields of a message; those that `read` leaves unread are skipped. */
export function eachField(message: Uint8Array, read: (field: number, pbf: PbfReader) => void): void {
  new PbfReader(message).readFields((field, _, pbf) => read(field, pbf), null);
}

function decodeNode(pbf: PbfReader, block: Block): OsmNode {
  let [id, lat, lon] = [0, NaN, NaN];
  const { tags, version } = readTagged(pbf, block, (field) => {
    if (field === 1) id = pbf.readSVarint();
    else if (field === 8) lat = pbf.readSVarint();
    else if (field === 9) lon = pbf.readSVarint();
  });
  return onEarth(placeNode(block, id, lon, lat, tags, version));
}

function decodeDenseNodes(pbf: PbfReader, block: Block, elements: OsmElement[]): void {
  const [ids, lats, lons, keysAndValues, versions]: number[][] = [[], [], [], [], []];
  pbf.readMessage((field) => {
    if (field === 1) pbf.readPackedSVarint(ids);
    else if (field === 5) pbf.readMessage((info) => info === 1 && pbf.readPackedVarint(versions, true), null);
    else if (field === 8) pbf.readPackedSVarint(lats);
    else if (field === 9) pbf.readPackedSVarint(lons);
    else if (field === 10) pbf.readPackedVarint(keysAndValues);
  }, null);
  if (lats.length !== ids.length || lons.length !== ids.length) throw new Error('nodes without a position');
  [ids, lats, lons].forEach(accumulate);

  // Each node's keys and values alternate, and a zero ends them.
  for (let i = 0, at = 0; i < ids.length; i++, at++) {
    let tags: Map<string, string> | undefined;
    for (; keysAndValues[at]; at += 2) {
      (tags ??= new Map()).set(stringAt(block, keysAndValues[at]), stringAt(block, keysAndValues[at + 1]));
    }
    elements.push(onEarth(placeNode(block, ids[i], lons[i], lats[i], tags ?? NO_TAGS, versions[i])));
  }
}

/** The nodes whose positions the way carries are added to `nodes`. */
function decodeWay(pbf: PbfReader, block: Block, nodes?: OsmElement[]): OsmWay {
  let id = 0;
  const [nodeIds, lats, lons]: number[][] = [[], [], []];
  const { tags, version } = readTagged(pbf, block, (field) => {
    if (field === 1) id = pbf.readVarint(true);
    else if (field === 8) pbf.readPackedSVarint(nodeIds);
    else if (field === 9 && nodes) pbf.readPackedSVarint(lats);
    else if (field === 10 && nodes) pbf.readPackedSVarint(lons);
  });
  [nodeIds, lats, lons].forEach(accumulate);
  for (let i = 0; i < lats.length && i < nodeIds.length; i++) {
    const node = placeNode(block, nodeIds[i], lons[i], lats[i], NO_TAGS);
    // A node that the writer lacked is given a position off the Earth.
    if (isOnEarth(node.lon, node.lat)) nodes!.push(node);
  }
  return { type: 'way', id, version, nodeIds, tags };
}

function decodeRelation(pbf: PbfReader, block: Block): OsmRelation {
  let id = 0;
  const [roles, ids, types]: number[][] = [[], [], []];
  const { tags, version } = readTagged(pbf, block, (field) => {
    if (field === 1) id = pbf.readVarint(true);
    else if (field === 8) pbf.readPackedVarint(roles);
    else if (field === 9) pbf.readPackedSVarint(ids);
    else if (field === 10) pbf.readPackedVarint(types);
  });
  const members = accumulate(ids).map((member, i) => ({
    type: OSM_TYPES[types[i]],
    id: member,
    role: stringAt(block, roles[i]),
  }));
  return { type: 'relation', id, version, members, tags };
}

/** Reads a message whose fields 2 and 3 are keys and values and 4 has the version, and leaves its other fields to `readOther`. */
function readTagged(
  pbf: PbfReader,
  block: Block,
  readOther: (field: number) => void,
): { tags: Tags; version?: number } {
  const keys: number[] = [];
  const values: number[] = [];
  let version: number | undefined;
  pbf.readMessage((field) => {
    if (field === 2) pbf.readPackedVarint(keys);
    else if (field === 3) pbf.readPackedVarint(values);
    else if (field === 4) pbf.readMessage((info) => info === 1 && (version = pbf.readVarint(true)), null);
    else readOther(field);
  }, null);
  if (keys.length === 0) return { tags: NO_TAGS, version };
  const tags = new Map<string, string>();
  keys.forEach((key, i) => tags.set(stringAt(block, key), stringAt(block, values[i])));
  return { tags, version };
}

function placeNode(block: Block, id: number, lon: number, lat: number, tags: Tags, version?: number): OsmNode {
  // Dividing, unlike multiplying by 1e-9, gives the very double that the same decimal has in XML.
  return {
    type: 'node',
    id,
    version,
    lon: (block.lonOffset + block.granularity * lon) / 1e9,
    lat: (block.latOffset + block.granularity * lat) / 1e9,
    tags,
  };
}

function onEarth(node: OsmNode): OsmNode {
  if (!isOnEarth(node.lon, node.lat)) throw new Error('a node without a valid position');
  return node;
}

function stringAt(block: Block, index: number): string {
  if (!(index < block.strings.length)) throw new Error('a tag outside the string table');
  return block.strings[index];
}

function accumulate(deltas: number[]): number[] {
  for (let i = 1; i < deltas.length; i++) deltas[i] += deltas[i - 1];
  return deltas;
}
