import type { FileMetaData, SchemaTree } from 'hyparquet';
import { isObject } from '../json.ts';

export interface GeoColumn {
  name: string;
  /** Of its coordinate system; none where that is stated to be unknown. */
  definitions: string[];
  /** Set for GeoArrow's nested lists and structs: gives a value as GeoJSON. */
  toGeoJson?(value: unknown): unknown;
}

const GEOARROW_TYPES = ['Point', 'LineString', 'Polygon', 'MultiPoint', 'MultiLineString', 'MultiPolygon'];

/** The main geometry, by GeoParquet's metadata or else by Parquet's own type for it. */
export function geoColumnOf(metadata: FileMetaData, schema: SchemaTree): GeoColumn | undefined {
  const valueOf = (name: string): string | undefined =>
    metadata.key_value_metadata?.find(({ key }) => key === name)?.value;
  const geo = JSON.parse(valueOf('geo') ?? '{}');
  const column = geo?.columns?.[geo.primary_column];
  if (isObject(column)) {
    const type = GEOARROW_TYPES.find((name) => name.toLowerCase() === column.encoding);
    return {
      name: geo.primary_column,
      definitions: column.crs === undefined ? ['EPSG:4326'] : definitionsOf(column.crs),
      toGeoJson: type ? (value) => value && { type, coordinates: coordinatesOf(value) } : undefined,
    };
  }
  for (const { element } of schema.children) {
    const type = element.logical_type;
    if (type?.type !== 'GEOMETRY' && type?.type !== 'GEOGRAPHY') continue;
    const crs = type.crs?.startsWith('projjson:') ? valueOf(type.crs.slice('projjson:'.length)) : type.crs;
    return {
      name: element.name,
      definitions: definitionsOf(crs?.startsWith('{') ? JSON.parse(crs) : (crs ?? 'EPSG:4326')),
    };
  }
  return undefined;
}

function definitionsOf(crs: unknown): string[] {
  if (!isObject(crs)) return typeof crs === 'string' ? [crs] : [];
  return [...(isObject(crs.id) ? [`${crs.id.authority}:${crs.id.code}`] : []), JSON.stringify(crs)];
}

const coordinatesOf = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(coordinatesOf) : isObject(value) ? Object.values(value) : value;
