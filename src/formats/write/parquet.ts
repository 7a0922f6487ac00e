import { binary, type DataType, type Field, Precision, Type } from '@uwdata/flechette';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { hasGeometry } from './features.ts';
import { GeometryColumn } from './geometry-column.ts';
import { type Batches, plainText, plainValue } from './values.ts';

type SchemaElement = ParquetWriter['schema'][number];

/** A row group is held in memory until it has this many cells, or characters of text. */
const GROUP_CELLS = 1_000_000;
const GROUP_CHARS = 16 * 2 ** 20;

/** How a column is declared, and how an Arrow value that is not null becomes what the writer takes. */
interface Encoding {
  elements: SchemaElement[];
  convert(value: unknown): unknown;
}

/** In PROJJSON. GeoParquet's default means the same, but readers then show no EPSG code. */
const WGS84 = {
  type: 'GeographicCRS',
  name: 'WGS 84',
  datum: {
    type: 'GeodeticReferenceFrame',
    name: 'World Geodetic System 1984',
    ellipsoid: { name: 'WGS 84', semi_major_axis: 6_378_137, inverse_flattening: 298.257223563 },
  },
  coordinate_system: {
    subtype: 'ellipsoidal',
    axis: [
      { name: 'Geodetic latitude', abbreviation: 'Lat', direction: 'north', unit: 'degree' },
      { name: 'Geodetic longitude', abbreviation: 'Lon', direction: 'east', unit: 'degree' },
    ],
  },
  id: { authority: 'EPSG', code: 4326 },
};

function geoMetadata({ name, types, bounds }: GeometryColumn): string {
  const column = { encoding: 'WKB', geometry_types: [...types], crs: WGS84, bbox: bounds };
  return JSON.stringify({ version: '1.0.0', primary_column: name, columns: { [name]: column } });
}

/** Rows that have a geometry get it once more, as WKB in a last column, which makes the file GeoParquet. */
export async function* parquetChunks(batches: Batches): AsyncGenerator<Uint8Array> {
  const bytes = new ByteWriter();
  const drain = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  let writer: ParquetWriter | undefined;
  let columns: (Encoding & { name: string; data: unknown[] })[] = [];
  let geometry: GeometryColumn | undefined;
  let chars = 0;
  const writeGroup = async (): Promise<void> => {
    const columnData = columns.map(({ name, data }) => ({ name, data: data.splice(0) }));
    await writer!.write({ columnData, rowGroupSize: Math.max(1, columnData[0].data.length) });
    chars = 0;
  };

  for await (const batch of batches) {
    if (!writer) {
      columns = batch.schema.fields.map((field) => ({ name: field.name, data: [], ...encodingOf(field) }));
      const names = columns.map(({ name }) => name);
      geometry = hasGeometry(names) ? new GeometryColumn('geometry', names) : undefined;
      if (geometry)
        columns.push({ name: geometry.name, data: [], ...encodingOf({ name: geometry.name, type: binary() }) });
      const schema = [{ name: 'root', num_children: columns.length }, ...columns.flatMap(({ elements }) => elements)];
      writer = new ParquetWriter({ writer: bytes, schema });
    }
    columns.forEach(({ data, convert }, i) => {
      for (const value of geometry && i === columns.length - 1 ? geometry.encode(batch) : batch.getChildAt(i)) {
        data.push(value === null ? null : convert(value));
        if (typeof value === 'string') chars += value.length;
      }
    });
    if (columns.length * columns[0].data.length < GROUP_CELLS && chars < GROUP_CHARS) continue;
    await writeGroup();
    yield drain();
  }
  await writeGroup();
  if (geometry) writer!.kvMetadata = [{ key: 'geo', value: geoMetadata(geometry) }];
  await writer!.finish();
  yield drain();
}

function encodingOf({ name, type }: Pick<Field, 'name' | 'type'>): Encoding {
  const element = (details: Omit<SchemaElement, 'name'>): SchemaElement => ({
    name,
    repetition_type: 'OPTIONAL',
    ...details,
  });
  const leaf = (details: Omit<SchemaElement, 'name'>, convert = (value: unknown): unknown => value): Encoding => ({
    elements: [element(details)],
    convert,
  });
  const orNull = ({ convert }: Encoding, value: unknown): unknown => (value === null ? null : convert(value));
  switch (type.typeId) {
    case Type.Bool:
      return leaf({ type: 'BOOLEAN' });
    case Type.Int:
      return leaf({ type: type.bitWidth === 64 ? 'INT64' : 'INT32' });
    case Type.Float:
      return leaf({ type: type.precision === Precision.DOUBLE ? 'DOUBLE' : 'FLOAT' });
    case Type.Decimal:
      return leaf({ type: 'DOUBLE' });
    case Type.Binary:
      return leaf({ type: 'BYTE_ARRAY' });
    case Type.Date:
      return leaf({ type: 'INT32', converted_type: 'DATE' }, (unixMs) => (unixMs as number) / 86_400_000);
    case Type.Timestamp:
      return leaf(
        { type: 'INT64', logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: Boolean(type.timezone) } },
        (unixMs) => BigInt(Math.round((unixMs as number) * 1000)),
      );
    case Type.List: {
      const item = encodingOf({ name: 'element', type: type.children[0].type });
      const list: SchemaElement = { name: 'list', repetition_type: 'REPEATED', num_children: 1 };
      return {
        elements: [element({ converted_type: 'LIST', num_children: 1 }), list, ...item.elements],
        convert: (items) => Array.from(items as unknown[], (value) => orNull(item, value)),
      };
    }
    case Type.Struct: {
      const members = type.children.map((field) => ({ name: field.name, ...encodingOf(field) }));
      return {
        elements: [element({ num_children: members.length }), ...members.flatMap(({ elements }) => elements)],
        convert: (struct) =>
          Object.fromEntries(members.map((m) => [m.name, orNull(m, (struct as Record<string, unknown>)[m.name])])),
      };
    }
    default:
      return leaf({ type: 'BYTE_ARRAY', converted_type: 'UTF8' }, (value) =>
        plainText(plainValue(value, type as DataType)),
      );
  }
}
