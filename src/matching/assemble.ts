import { quickDistanceM } from '../geo/distance.ts';
import { edgeOf, isForward } from '../network/arc.ts';
import { Match, POINT_STATUSES, type Assumptions, type LonLat, type MatchedEdge, type MatchedPoint } from './match.ts';
import { spreadTimes } from './spread-times.ts';
import type { Pings } from './trace.ts';
import { MATCHED, type EdgeFacts, type Trail } from './trail.ts';

/** Less than this of an edge is none of it, and this much short of it is all of it. */
const ROUNDING_M = 0.01;

/** A part of the trail, cut to the stretch that its pings cover. */
interface Part {
  firstPing: number;
  lastPing: number;
  firstLeg: number;
  lastLeg: number;
  fromAlongM: number;
  toAlongM: number;
}

/** Turns a trail into the result: the parts cut to their pings, the times on every edge, the pings snapped. */
export function assemble(pings: Pings, trail: Trail, assumptions: Assumptions): Match {
  const points: MatchedPoint[] = [];
  const edges: MatchedEdge[] = [];
  const arcs: number[] = [];
  const times = spreadTimes(pings.time);
  findParts(pings, trail).forEach((part, number) => {
    const firstIndex = edges.length;
    addEdges(trail, part, number, edges, arcs);
    addTimes(times, trail, part, edges, firstIndex);
    for (let ping = points.length; ping <= part.lastPing; ping++) {
      points.push(trail.status[ping] === MATCHED ? snap(pings, trail, part, ping, firstIndex) : unsnapped(trail, ping));
    }
  });
  while (points.length < pings.count) points.push(unsnapped(trail, points.length));
  const { facts } = trail;
  return new Match(points, edges, assumptions, () => draw(facts, edges, arcs));
}

function findParts(pings: Pings, trail: Trail): Part[] {
  const parts: Part[] = [];
  let part: Part | undefined;
  for (let ping = 0; ping < pings.count; ping++) {
    if (trail.status[ping] !== MATCHED) continue;
    const leg = trail.leg[ping];
    const alongM = trail.alongM[ping];
    if (!part || trail.part[leg] !== trail.part[part.firstLeg]) {
      part = { firstPing: ping, lastPing: ping, firstLeg: leg, lastLeg: leg, fromAlongM: alongM, toAlongM: alongM };
      parts.push(part);
    }
    part.lastPing = ping;
    part.lastLeg = leg;
    part.fromAlongM = Math.min(part.fromAlongM, alongM);
    part.toAlongM = Math.max(part.toAlongM, alongM);
  }
  // A ping right on a junction is no reason to list the edge beyond it.
  for (const p of parts) {
    while (p.firstLeg < p.lastLeg && trail.endAlongM(p.firstLeg) - p.fromAlongM < ROUNDING_M) p.firstLeg++;
    while (p.firstLeg < p.lastLeg && p.toAlongM - trail.startAlongM[p.lastLeg] < ROUNDING_M) p.lastLeg--;
  }
  return parts;
}

const legOf = (trail: Trail, part: Part, ping: number): number =>
  Math.max(part.firstLeg, Math.min(part.lastLeg, trail.leg[ping]));

function addEdges(trail: Trail, part: Part, number: number, edges: MatchedEdge[], arcs: number[]): void {
  const { facts } = trail;
  for (let leg = part.firstLeg; leg <= part.lastLeg; leg++) {
    const arc = trail.arc[leg];
    const fromM = leg === part.firstLeg ? trail.offsetM(leg, part.fromAlongM) : trail.fromM[leg];
    const toM = leg === part.lastLeg ? trail.offsetM(leg, part.toAlongM) : trail.toM[leg];
    arcs.push(arc);
    edges.push({
      part: number,
      edgeId: facts.edgeId(edgeOf(arc)),
      forward: isForward(arc),
      osmWayId: facts.osmWayId(edgeOf(arc)),
      enteredAt: null,
      leftAt: null,
      fromM,
      lengthM: toM - fromM,
      whole: toM - fromM > facts.lengthM(edgeOf(arc)) - ROUNDING_M,
      wrongWay: facts.isWrongWay(arc),
      forbiddenTurn: leg > part.firstLeg && trail.fromM[leg] === 0 && facts.isForbiddenTurn(trail.stage[leg - 1], arc),
      closedRoad: facts.isClosed(arc),
      confidence: trail.legConfidence[leg],
    });
  }
}

/** A junction is passed between the last ping before it and the first after it, at an even speed. */
function addTimes(times: Float64Array, trail: Trail, part: Part, edges: MatchedEdge[], firstIndex: number): void {
  const toIndex = firstIndex - part.firstLeg;
  let before = -1;
  for (let ping = part.firstPing; ping <= part.lastPing; ping++) {
    if (trail.status[ping] !== MATCHED || Number.isNaN(times[ping])) continue;
    const leg = legOf(trail, part, ping);
    if (before < 0) {
      edges[toIndex + leg].enteredAt = times[ping];
    } else {
      const spanM = trail.alongM[ping] - trail.alongM[before];
      for (let left = legOf(trail, part, before); left < leg; left++) {
        const share = spanM > 0 ? Math.max(0, Math.min(1, (trail.endAlongM(left) - trail.alongM[before]) / spanM)) : 0;
        const time = times[before] + share * (times[ping] - times[before]);
        edges[toIndex + left].leftAt = edges[toIndex + left + 1].enteredAt = time;
      }
    }
    before = ping;
  }
  if (before >= 0) edges[toIndex + legOf(trail, part, before)].leftAt = times[before];
}

const position = { lat: NaN, lon: NaN };

function fromSourceM(facts: EdgeFacts, arc: number, offsetM: number): number {
  return isForward(arc) ? offsetM : facts.lengthM(edgeOf(arc)) - offsetM;
}

function snap(pings: Pings, trail: Trail, part: Part, ping: number, firstIndex: number): MatchedPoint {
  const leg = legOf(trail, part, ping);
  const arc = trail.arc[leg];
  const offsetM = fromSourceM(trail.facts, arc, trail.offsetM(leg, trail.alongM[ping]));
  trail.facts.locate(edgeOf(arc), offsetM, position);
  return {
    status: 'matched',
    edgeId: trail.facts.edgeId(edgeOf(arc)),
    forward: isForward(arc),
    offsetM,
    lat: position.lat,
    lon: position.lon,
    distanceM: quickDistanceM(pings.lat[ping], pings.lon[ping], position.lat, position.lon),
    confidence: trail.confidence[ping],
    routeIndex: firstIndex + leg - part.firstLeg,
  };
}

function unsnapped(trail: Trail, ping: number): MatchedPoint {
  return {
    status: POINT_STATUSES[trail.status[ping] as 1 | 2 | 3],
    edgeId: null,
    forward: null,
    offsetM: null,
    lat: null,
    lon: null,
    distanceM: null,
    confidence: null,
    routeIndex: null,
  };
}

function draw(facts: EdgeFacts, edges: MatchedEdge[], arcs: number[]): LonLat[][] {
  const lines: LonLat[][] = [];
  const at = (arc: number, offsetM: number): LonLat => {
    facts.locate(edgeOf(arc), fromSourceM(facts, arc, offsetM), position);
    return [position.lon, position.lat];
  };
  edges.forEach(({ part, fromM, lengthM }, i) => {
    const line = (lines[part] ??= [at(arcs[i], fromM)]);
    facts.appendVertices(arcs[i], fromM, fromM + lengthM, line);
    line.push(at(arcs[i], fromM + lengthM));
  });
  return lines;
}
