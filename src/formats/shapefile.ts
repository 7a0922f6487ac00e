import { openShp } from 'shapefile';
import { InputError } from '../errors.ts';
import { ByteReader } from './byte-reader.ts';
import { isInDegrees, MAX_PRJ_BYTES, projectionOf, type ToLonLat } from './crs/projection.ts';
import {
  asGeometry,
  type Feature,
  type Geometry,
  mapPositions,
  type Position,
  positionsOf,
} from './features/feature.ts';
import { limitError, LIMITS } from './limits.ts';
import { readDbf } from './shapefile-table.ts';
import { readHead, type Source, unreadable } from './source.ts';

const HEADER_BYTES = 100;

/** Streams the features of a shapefile of any geometry type, in WGS 84. `shp` has its other files as siblings. */
export async function* readShapefile(
  shp: Source,
  { encoding, crs }: { encoding?: string; crs?: string } = {},
): AsyncGenerator<Feature> {
  const dbf = await shp.sibling('dbf');
  if (!dbf) throw new InputError(`${shp.name} lacks its attributes. Put ${shp.stem}.dbf beside it.`);
  const rows = readDbf(dbf, encoding);
  const mismatch = (more: string): InputError =>
    new InputError(`${shp.name} has ${more} shapes than ${dbf.name} has rows. Export both again.`);
  try {
    let line = 0;
    for await (const geometry of readShapes(shp, crs)) {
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
async function* readShapes(shp: Source, crs?: string): AsyncGenerator<Geometry | null> {
  const reader = new ByteReader(shp);
  try {
    const header = await reader.take(HEADER_BYTES);
    const fileBytes = 2 * header.readUInt32BE(24);
    const corners = [36, 52].map((at) => [header.readDoubleLE(at), header.readDoubleLE(at + 8)]);
    const toLonLat = await projectionBeside(shp, fileBytes > HEADER_BYTES ? corners : [], crs);

    while (reader.offset < fileBytes) {
      const frame = await reader.take(8);
      const contentBytes = 2 * frame.readUInt32BE(4);
      if (reader.offset + contentBytes > fileBytes)
        throw new Error(`a shape at byte ${reader.offset} overruns the file`);
      if (contentBytes > LIMITS.itemChars) throw limitError(shp.name, 'the size of one shape', LIMITS.itemChars);
      const content = await reader.take(contentBytes);
      checkCounts(content);
      const { done, value } = await (await openShp(Buffer.concat([header, frame, content]))).read();
      if (done) throw new Error(`the shape before byte ${reader.offset} is damaged`);
      const geometry = asGeometry(value);
      if (geometry) addMeasures(geometry, content);
      yield geometry && toLonLat ? mapPositions(geometry, toLonLat) : geometry;
    }
  } catch (error) {
    throw unreadable(shp.name, error);
  } finally {
    await reader.close();
  }
}

/** `corners` bound the shapes. */
async function projectionBeside(shp: Source, corners: Position[], crs?: string): Promise<ToLonLat | undefined> {
  const prj = await shp.sibling('prj');
  const definition = prj && (await readHead(prj, MAX_PRJ_BYTES)).toString().trim();
  if (!definition && !crs && !corners.every(isInDegrees)) {
    throw new InputError(
      `${shp.name} is projected, and no .prj file says how. Put ${shp.stem}.prj beside it, or add --crs EPSG:CODE.`,
    );
  }
  // One corner far from the origin shows that they are not degrees.
  const sample = corners.every(isInDegrees) ? corners : corners.filter((corner) => !isInDegrees(corner));
  return projectionOf(sample, definition ? { place: prj.name, definitions: [definition] } : undefined, crs);
}

const [POLYLINE, POLYGON] = [3, 5];

/** The package makes an array for each part, and parts that overlap would multiply the points. */
function checkCounts(content: Buffer): void {
  if (![POLYLINE, POLYGON].includes(content.readInt32LE(0) % 10)) return;
  for (let part = 1; part < content.readInt32LE(36); part++) {
    if (content.readUInt32LE(44 + 4 * part) < content.readUInt32LE(40 + 4 * part))
      throw new Error('parts out of order');
  }
}

/** The package leaves out the measures of a line, which may be its times. They end the record, after any heights. */
function addMeasures(geometry: Geometry, content: Buffer): void {
  const type = content.readInt32LE(0);
  if (type !== 10 + POLYLINE && type !== 20 + POLYLINE) return;
  const positions = positionsOf(geometry);
  const [count, parts] = [positions.length, content.readInt32LE(36)];
  const start = 44 + 4 * parts + 16 * count + (type === 10 + POLYLINE ? 16 + 8 * count : 0) + 16;
  if (content.length < start + 8 * count) return;
  positions.forEach((position, index) => position.push(content.readDoubleLE(start + 8 * index)));
}
