import type { Network } from '../../../src/network/network.ts';
import type { RoadEdge } from '../../../src/network/road.ts';
import type { BaseMap, Trips } from '../../../src/report/payload.ts';
import { cellAt, cellsNear, drawRoads, LANES, MAIN_ROADS } from './base-map.ts';
import { PAGE_LIMITS, type PageLimits } from './limits.ts';

/** What the page needs of an edge, and a network does not keep. */
export interface RoadLabel {
  edgeId: string;
  name: string | null;
  rank: number;
}

export function labelOf({
  edgeId,
  name,
  highway,
  closure,
}: Pick<RoadEdge, 'edgeId' | 'name' | 'highway' | 'closure'>): RoadLabel {
  return { edgeId, name, rank: closure || LANES.includes(highway!) ? 2 : MAIN_ROADS.includes(highway!) ? 0 : 1 };
}

/** The page's roads, from a network in this process and a label for each of its edges. */
export class DrawnRoads {
  /** By the network's numbers. */
  private readonly labels: RoadLabel[];
  private whole?: BaseMap;

  constructor(
    private readonly network: Network,
    labels: RoadLabel[],
  ) {
    this.labels = Array<RoadLabel>(labels.length);
    const { edgesById } = network.arrays;
    labels
      .toSorted((a, b) => (a.edgeId < b.edgeId ? -1 : 1))
      .forEach((label, i) => (this.labels[edgesById[i]] = label));
  }

  nameOf(edgeId: string): string | null {
    return this.labels[this.network.findEdge(edgeId)!].name;
  }

  /** Where the page has room for all the roads, they can be drawn before the trips are known. */
  drawAhead(): void {
    if (this.labels.length <= PAGE_LIMITS.roads) this.whole = this.baseMap(undefined);
  }

  /** It chooses the roads that `gatherBaseMap` would. */
  baseMap(shown: Trips | undefined, limits: PageLimits = PAGE_LIMITS): BaseMap {
    const { network, labels } = this;
    if (this.whole && labels.length <= limits.roads) return this.whole;
    let edges = [...labels.keys()];
    if (edges.length > limits.roads) {
      const cells = cellsNear(shown);
      const near = edges.map((edge) => {
        const [lon, lat] = network.line(edge);
        return cells.get(cellAt(lon, lat).join(' '))?.near ?? 0;
      });
      edges = edges
        .sort((a, b) => near[b] - near[a] || labels[a].rank - labels[b].rank || network.lengthM(b) - network.lengthM(a))
        .slice(0, limits.roads);
    }
    const rows = edges.map((edge) => {
      const { name, rank } = labels[edge];
      return { wkt: network.line(edge), name, rank, osm: network.osmWayId(edge) !== null };
    });
    return { ...drawRoads(rows, labels.length, shown, limits), zones: [] };
  }
}
