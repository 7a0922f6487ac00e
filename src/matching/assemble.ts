import { quickDistanceM } from '../geo/distance.ts';
import { edgeOf, isForward } from '../network/arc.ts';
import { withRoom } from '../network/arrays.ts';
import { Position } from '../network/graph.ts';
import { maxInt, minInt, type int } from '../network/int.ts';
import { spreadTimes } from './spread-times.ts';
import { summarise } from './summarise.ts';
import * as column from './table.ts';
import { MATCHED, type Trail } from './trail.ts';

/** Less than this of an edge is none of it, and this much short of it is all of it. */
const ROUNDING_M = 0.01;

/** A part of the trail, cut to the stretch that its pings cover. */
class Part {
  firstPing: int = 0;
  lastPing: int = 0;
  firstLeg: int = 0;
  lastLeg: int = 0;
  fromAlongM = NaN;
  toAlongM = NaN;
  /** From one of its legs to that leg's passage in the result. */
  toIndex: int = 0;
}

/** Turns a trail into the result: the parts cut to their pings, the times on every edge, the pings snapped. */
export class Assembler {
  private readonly trail: Trail;
  private readonly position = new Position();
  private readonly parts: Part[] = [];
  private partCount: int = 0;
  private table = new Float64Array(1024);
  private times = new Float64Array(64);
  private points: int = 0;
  private edges: int = 0;

  constructor(trail: Trail) {
    this.trail = trail;
  }

  /** Gives the table that `table.ts` describes, with room to spare. It lasts until the next call. */
  assemble(pings: int, lat: Float64Array, lon: Float64Array, time: Float64Array): Float64Array {
    const { trail } = this;
    this.times = withRoom(this.times, pings);
    spreadTimes(time, pings, this.times);
    this.points = pings;
    this.findParts();
    const length = column.tableLength(pings, this.edges);
    const table = (this.table = withRoom(this.table, length));
    table[column.POINTS] = pings;
    table[column.EDGES] = this.edges;
    table[column.CLOCK_TRUSTED] = trail.clockTrusted ? 1 : 0;
    table[column.BLIND_SHARE] = trail.blindShare;
    table[column.UNSEEN_M] = trail.unseenM;
    for (let ping = 0; ping < pings; ping++) {
      this.setPoint(column.STATUS, ping, trail.status[ping]);
      this.setPoint(column.NOISE_M, ping, trail.noiseM[ping]);
      if (trail.status[ping] === MATCHED) continue;
      for (let field = column.ROUTE_INDEX; field <= column.POINT_CONFIDENCE; field++) this.setPoint(field, ping, NaN);
    }
    for (let index = 0; index < this.partCount; index++) {
      const part = this.parts[index];
      this.addEdges(part, index);
      this.addTimes(part, this.times);
      for (let ping = part.firstPing; ping <= part.lastPing; ping++) {
        if (trail.status[ping] === MATCHED) this.snap(part, ping, lat[ping], lon[ping]);
      }
    }
    summarise(table);
    return table;
  }

  private setPoint(field: int, ping: int, value: number): void {
    this.table[column.HEAD + field * this.points + ping] = value;
  }

  private setEdge(field: int, index: int, value: number): void {
    this.table[column.HEAD + column.POINT_COLUMNS * this.points + field * this.edges + index] = value;
  }

  private findParts(): void {
    const { trail, parts } = this;
    this.partCount = this.edges = 0;
    for (let ping = 0; ping < this.points; ping++) {
      if (trail.status[ping] !== MATCHED) continue;
      const leg = trail.leg[ping];
      const alongM = trail.alongM[ping];
      if (this.partCount === 0 || trail.part[leg] !== trail.part[parts[this.partCount - 1].firstLeg]) {
        if (this.partCount === parts.length) parts.push(new Part());
        const begun = parts[this.partCount++];
        begun.firstPing = ping;
        begun.firstLeg = leg;
        begun.fromAlongM = begun.toAlongM = alongM;
      }
      const part = parts[this.partCount - 1];
      part.lastPing = ping;
      part.lastLeg = leg;
      if (alongM < part.fromAlongM) part.fromAlongM = alongM;
      if (alongM > part.toAlongM) part.toAlongM = alongM;
    }
    for (let index = 0; index < this.partCount; index++) {
      const p = parts[index];
      // A ping right on a junction is no reason to list the edge beyond it.
      while (p.firstLeg < p.lastLeg && trail.endAlongM(p.firstLeg) - p.fromAlongM < ROUNDING_M) p.firstLeg++;
      while (p.firstLeg < p.lastLeg && p.toAlongM - trail.startAlongM[p.lastLeg] < ROUNDING_M) p.lastLeg--;
      p.toIndex = this.edges - p.firstLeg;
      this.edges += p.lastLeg - p.firstLeg + 1;
    }
  }

  private legOf(part: Part, ping: int): int {
    return maxInt(part.firstLeg, minInt(part.lastLeg, this.trail.leg[ping]));
  }

  private addEdges(part: Part, partIndex: int): void {
    const { trail } = this;
    const { graph } = trail;
    for (let leg = part.firstLeg; leg <= part.lastLeg; leg++) {
      const arc = trail.arc[leg];
      const fromM = leg === part.firstLeg ? trail.offsetM(leg, part.fromAlongM) : trail.fromM[leg];
      const toM = leg === part.lastLeg ? trail.offsetM(leg, part.toAlongM) : trail.toM[leg];
      const isTurn = leg > part.firstLeg && trail.fromM[leg] === 0;
      const flags =
        (isForward(arc) ? column.FORWARD : 0) |
        (toM - fromM > graph.lengthM(edgeOf(arc)) - ROUNDING_M ? column.WHOLE : 0) |
        (graph.isWrongWay(arc) ? column.WRONG_WAY : 0) |
        (isTurn && graph.isForbiddenTurn(trail.stage[leg - 1], arc) ? column.FORBIDDEN_TURN : 0) |
        (graph.isClosed(arc) ? column.CLOSED_ROAD : 0);
      const index = part.toIndex + leg;
      this.setEdge(column.PART, index, partIndex);
      this.setEdge(column.EDGE, index, edgeOf(arc));
      this.setEdge(column.FLAGS, index, flags);
      this.setEdge(column.ENTERED_AT, index, NaN);
      this.setEdge(column.LEFT_AT, index, NaN);
      this.setEdge(column.FROM_M, index, fromM);
      this.setEdge(column.LENGTH_M, index, toM - fromM);
      this.setEdge(column.EDGE_CONFIDENCE, index, trail.legConfidence[leg]);
    }
  }

  /** A junction is passed between the last ping before it and the first after it, at an even speed. */
  private addTimes(part: Part, times: Float64Array): void {
    const { trail } = this;
    const { toIndex } = part;
    let before = -1;
    for (let ping = part.firstPing; ping <= part.lastPing; ping++) {
      if (trail.status[ping] !== MATCHED || Number.isNaN(times[ping])) continue;
      const leg = this.legOf(part, ping);
      if (before < 0) {
        this.setEdge(column.ENTERED_AT, toIndex + leg, times[ping]);
      } else {
        const spanM = trail.alongM[ping] - trail.alongM[before];
        for (let left = this.legOf(part, before); left < leg; left++) {
          const share =
            spanM > 0 ? Math.max(0, Math.min(1, (trail.endAlongM(left) - trail.alongM[before]) / spanM)) : 0;
          const time = times[before] + share * (times[ping] - times[before]);
          this.setEdge(column.LEFT_AT, toIndex + left, time);
          this.setEdge(column.ENTERED_AT, toIndex + left + 1, time);
        }
      }
      before = ping;
    }
    if (before >= 0) this.setEdge(column.LEFT_AT, toIndex + this.legOf(part, before), times[before]);
  }

  private snap(part: Part, ping: int, lat: number, lon: number): void {
    const { trail, position } = this;
    const leg = this.legOf(part, ping);
    const arc = trail.arc[leg];
    const offsetM = trail.graph.fromSourceM(arc, trail.offsetM(leg, trail.alongM[ping]));
    trail.graph.locate(edgeOf(arc), offsetM, position);
    this.setPoint(column.ROUTE_INDEX, ping, part.toIndex + leg);
    this.setPoint(column.OFFSET_M, ping, offsetM);
    this.setPoint(column.LAT, ping, position.lat);
    this.setPoint(column.LON, ping, position.lon);
    this.setPoint(column.DISTANCE_M, ping, quickDistanceM(lat, lon, position.lat, position.lon));
    this.setPoint(column.POINT_CONFIDENCE, ping, trail.confidence[ping]);
  }
}
