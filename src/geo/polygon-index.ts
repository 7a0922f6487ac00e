import Flatbush from 'flatbush';

/** An outer ring and its holes, each as lon, lat, lon, lat… A ring need not repeat its first vertex. */
export type Polygon = ArrayLike<number>[];
/** The polygons that make up one region. */
export type Area = Polygon[];

const EDGES_A_BAND = 4;

/**
 * Finds the areas that hold a point: an R-tree picks the polygons, and a ray is cast against the few edges at the
 * point's latitude. A point on a border between two areas belongs to just one, the eastern or northern.
 */
export class PolygonIndex {
  private readonly parts: { area: number; polygon: Polygon; bands?: Bands }[];
  private readonly tree?: Flatbush;

  constructor(areas: readonly Area[]) {
    this.parts = areas.flatMap((polygons, area) => polygons.map((polygon) => ({ area, polygon })));
    if (this.parts.length === 0) return;
    this.tree = new Flatbush(this.parts.length);
    for (const { polygon } of this.parts) this.tree.add(...boxOf(polygon));
    this.tree.finish();
  }

  /** The numbers of all areas that hold the point, in ascending order. */
  areasAt(lat: number, lon: number): number[] {
    const found = this.tree?.search(lon, lat, lon, lat, (i) => {
      const part = this.parts[i];
      return (part.bands ??= new Bands(part.polygon)).hold(lat, lon);
    });
    const areas = (found ?? []).map((i) => this.parts[i].area);
    return areas.length > 1 ? [...new Set(areas)].sort((a, b) => a - b) : areas;
  }

  contains(lat: number, lon: number): boolean {
    return this.areasAt(lat, lon).length > 0;
  }
}

/** The box around some rings. */
export function boxOf(rings: Polygon): [west: number, south: number, east: number, north: number] {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) {
      west = Math.min(west, ring[i]);
      east = Math.max(east, ring[i]);
      south = Math.min(south, ring[i + 1]);
      north = Math.max(north, ring[i + 1]);
    }
  }
  return [west, south, east, north];
}

/** A polygon's edges by band of latitude. */
class Bands {
  private readonly south: number;
  private readonly bandsADegree: number;
  /** lon, lat of the southern end and then of the northern, so that two neighbours compute a shared edge alike. */
  private readonly edges: number[][];

  constructor(polygon: Polygon) {
    const edges: number[][] = [];
    let climbDeg = 0;
    for (const ring of polygon) {
      for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
        const [low, high] = ring[i + 1] < ring[j + 1] ? [i, j] : [j, i];
        if (ring[low + 1] < ring[high + 1]) edges.push([ring[low], ring[low + 1], ring[high], ring[high + 1]]);
        climbDeg += ring[high + 1] - ring[low + 1];
      }
    }
    const [, south, , north] = boxOf(polygon);
    this.south = south;
    // Bands as tall as a few average edges keep the copies of long edges in proportion to the polygon's size.
    this.bandsADegree = climbDeg > 0 ? Math.min(1 / climbDeg, 1 / (north - south) / EDGES_A_BAND) * edges.length : 0;
    this.edges = Array.from({ length: this.bandOf(north) + 1 }, () => []);
    for (const edge of edges) {
      for (let band = this.bandOf(edge[1]); band <= this.bandOf(edge[3]); band++) this.edges[band].push(...edge);
    }
  }

  hold(lat: number, lon: number): boolean {
    const edges = this.edges[this.bandOf(lat)] ?? [];
    let inside = false;
    for (let i = 0; i < edges.length; i += 4) {
      if (lat < edges[i + 1] || lat >= edges[i + 3]) continue;
      const crossingLon = edges[i] + ((edges[i + 2] - edges[i]) * (lat - edges[i + 1])) / (edges[i + 3] - edges[i + 1]);
      if (lon < crossingLon) inside = !inside;
    }
    return inside;
  }

  private bandOf(lat: number): number {
    return Math.floor((lat - this.south) * this.bandsADegree);
  }
}
