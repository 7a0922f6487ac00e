import { openShp } from 'shapefile';
import { InputError } from '../errors.ts';
import { ByteReader } from './byte-reader.ts';
import { asGeometry, type Feature, type Geometry, type Position } from './features/feature.ts';
import { limitError, LIMITS } from './limits.ts';
import { projectionOf } from './shapefile-projection.ts';
import { readDbf } from './shapefile-table.ts';
import { type Source, unreadable } from './source.ts';

const HEADER_BYTES = 100;

/** Streams the features of a shapefile of any geometry type, in WGS 84. `shp` has its other files as siblings. */
export async function* readShapefile(shp: Source, encoding?: string): AsyncGenerator<Feature> {
  const dbf = await shp.sibling('dbf');
  if (!dbf) throw new InputError(`${shp.name} lacks its attributes. Put ${shp.stem}.dbf beside it.`);
  const rows = readDbf(dbf, encoding);
  const mismatch = (more: string): InputError =>
    new InputError(`${shp.name} has ${more} shapes than ${dbf.name} has rows. Export both again.`);
  try {
    let line = 0;
    for await (const geometry of readShapes(shp)) {
      const { done, value: properties } = await rows.next();
      if (done) throw mismatch('more');
      line++;
      if (properties) yield { properties, geometry, line };
    }
    if (!(await rows.next()).done) throw mismatch('fewer');
  } finally {
    await rows.return(undefined);
  }
}

/** Records are framed here and decoded by the `shapefile` package, which by itself skips over damage in silence. */
async function* readShapes(shp: Source): AsyncGenerator<Geometry | null> {
  const reader = new ByteReader(shp);
  try {
    const header = await reader.take(HEADER_BYTES);
    const fileBytes = 2 * header.readUInt32BE(24);
    const corners = [36, 52].map((at) => [header.readDoubleLE(at), header.readDoubleLE(at + 8)]);
    const toWgs84 = await projectionOf(shp, fileBytes > HEADER_BYTES ? corners : []);
    const reproject = (nested: unknown[]): unknown[] =>
      typeof nested[0] === 'number' ? toWgs84(nested as Position) : (nested as unknown[][]).map(reproject);

    while (reader.offset < fileBytes) {
      const frame = await reader.take(8);
      const contentBytes = 2 * frame.readUInt32BE(4);
      if (reader.offset + contentBytes > fileBytes)
        throw new Error(`a shape at byte ${reader.offset} overruns the file`);
      if (contentBytes > LIMITS.itemChars) throw limitError(shp.name, 'the size of one shape', LIMITS.itemChars);
      const { done, value } = await (
        await openShp(Buffer.concat([header, frame, await reader.take(contentBytes)]))
      ).read();
      if (done) throw new Error(`the shape before byte ${reader.offset} is damaged`);
      const geometry = asGeometry(value);
      yield geometry && 'coordinates' in geometry
        ? asGeometry({ type: geometry.type, coordinates: reproject(geometry.coordinates) })
        : null;
    }
  } catch (error) {
    throw unreadable(shp.name, error);
  } finally {
    await reader.close();
  }
}
