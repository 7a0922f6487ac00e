import type { Table } from '@uwdata/flechette';
import { asGeometry, type Geometry, positionsOf } from '../features/feature.ts';
import { formatWkb } from '../features/wkb.ts';
import { wktGeometry } from './features.ts';

/** Writes the geometries of rows as WKB, and sums them up for a file's metadata. */
export class GeometryColumn {
  readonly name: string;
  readonly types = new Set<Geometry['type']>();
  private readonly box = [Infinity, Infinity, -Infinity, -Infinity];

  /** It takes a name that none of `columns` has. */
  constructor(name: string, columns: readonly string[]) {
    this.name = freeName(name, columns);
  }

  /** West, south, east and north; undefined while there is no geometry. */
  get bounds(): number[] | undefined {
    return this.types.size > 0 ? this.box : undefined;
  }

  /** For each row, the geometry of its `wkt`, or else a point at `lat` and `lon`, or else null. */
  encode(batch: Table): (Buffer | null)[] {
    const [wkt, lon, lat] = ['wkt', 'lon', 'lat'].map((name) =>
      batch.names.includes(name) ? [...batch.getChild(name)] : [],
    );
    const degrees = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);
    return Array.from({ length: batch.numRows }, (_, row) => {
      const text = wkt[row];
      const geometry =
        typeof text === 'string'
          ? wktGeometry(text)
          : asGeometry({ type: 'Point', coordinates: [degrees(lon[row]), degrees(lat[row])] });
      if (!geometry) return null;
      this.types.add(geometry.type);
      const { box } = this;
      for (const [x, y] of geometry.type === 'Point' ? [geometry.coordinates] : positionsOf(geometry)) {
        [box[0], box[1], box[2], box[3]] = [
          Math.min(box[0], x),
          Math.min(box[1], y),
          Math.max(box[2], x),
          Math.max(box[3], y),
        ];
      }
      return formatWkb(geometry);
    });
  }
}

export function freeName(name: string, taken: readonly string[]): string {
  return taken.some((column) => column.toLowerCase() === name) ? freeName(`${name}_`, taken) : name;
}
