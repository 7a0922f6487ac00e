// The framing of fileformat.proto: https://wiki.openstreetmap.org/wiki/PBF_Format
import { inflateSync } from 'node:zlib';
import { InputError } from '../../errors.ts';
import { ByteReader } from '../byte-reader.ts';
import { type Source, unreadable } from '../source.ts';
import type { OsmElement, OsmType } from './element.ts';
import { decodeBlock, eachField } from './pbf-block.ts';

/** The format's own limits. */
const MAX_HEADER_BYTES = 64 * 1024;
const MAX_BLOCK_BYTES = 32 * 1024 * 1024;
const PLACES_ON_WAYS = 'LocationsOnWays';
const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes', PLACES_ON_WAYS];
const OTHER_COMPRESSIONS: Record<number, string> = { 4: 'LZMA', 5: 'bzip2', 6: 'LZ4', 7: 'Zstandard' };

export async function* readOsmPbf(source: Source, types: readonly OsmType[]): AsyncGenerator<OsmElement[]> {
  const reader = new ByteReader(source);
  let placesOnWays = false;
  try {
    while (!(await reader.atEnd())) {
      const start = reader.offset;
      const bounded = (size: number, limit: number): number => {
        if (!(size > 0 && size <= limit)) throw new Error(`the block at byte ${start} has an impossible size`);
        return size;
      };
      let [kind, blobBytes] = ['', 0];
      eachField(await reader.take(bounded((await reader.take(4)).readUInt32BE(), MAX_HEADER_BYTES)), (field, pbf) => {
        if (field === 1) kind = pbf.readString();
        else if (field === 3) blobBytes = pbf.readVarint();
      });
      const blob = await reader.take(bounded(blobBytes, MAX_BLOCK_BYTES));
      if (kind === 'OSMHeader')
        placesOnWays = featuresOf(source.name, unpack(source.name, blob)).includes(PLACES_ON_WAYS);
      else if (kind === 'OSMData') yield decodeBlock(unpack(source.name, blob), types, placesOnWays);
      // The format would have unknown kinds skipped, but nobody writes any: this is a damaged data block.
      else throw new Error(`the block at byte ${start} is of no known kind`);
    }
  } catch (error) {
    throw unreadable(source.name, error);
  } finally {
    await reader.close();
  }
}

function unpack(name: string, blob: Uint8Array): Uint8Array {
  let block: Uint8Array | undefined;
  eachField(blob, (field, pbf) => {
    if (field === 1) block = pbf.readBytes();
    else if (field === 3) block = inflateSync(pbf.readBytes(), { maxOutputLength: MAX_BLOCK_BYTES });
    else if (field in OTHER_COMPRESSIONS) {
      throw new InputError(
        `${name} is packed with ${OTHER_COMPRESSIONS[field]}, not zlib. Rewrite it with osmium cat.`,
      );
    }
  });
  if (!block) throw new Error('a block is empty');
  return block;
}

/** Those that the file requires, which must be known, and those that it offers. */
function featuresOf(name: string, header: Uint8Array): string[] {
  const features: string[] = [];
  eachField(header, (field, pbf) => {
    if (field !== 4 && field !== 5) return;
    const feature = pbf.readString();
    features.push(feature);
    if (field === 5 || KNOWN_FEATURES.includes(feature)) return;
    const advice =
      feature === 'HistoricalInformation'
        ? 'Keep its latest state: osmium time-filter FILE -o now.osm.pbf'
        : 'Use an ordinary extract.';
    throw new InputError(
      `${name} needs the PBF feature ${feature.slice(0, 40).replace(/\W/g, '?')}, which is not supported. ${advice}`,
    );
  });
  return features;
}
