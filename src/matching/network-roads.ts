import { arcOf } from '../network/arc.ts';
import { Position } from '../network/graph.ts';
import type { Network } from '../network/network.ts';
import type { MatchColumns } from './match-columns.ts';
import type { LonLat, Roads } from './match.ts';
import { FORWARD } from './table.ts';

/** For the matches whose edges are numbered as in this network. */
export function roadsOf(network: Network): Roads {
  return {
    edgeId: (edge) => network.edgeId(edge),
    osmWayId: (edge) => network.osmWayId(edge),
    draw: (columns) => draw(network, columns),
  };
}

const position = new Position();

function draw(network: Network, { edges }: MatchColumns): LonLat[][] {
  const lines: LonLat[][] = [];
  for (let i = 0; i < edges.edge.length; i++) {
    const edge = edges.edge[i] | 0;
    const arc = arcOf(edge, (edges.flags[i] & FORWARD) !== 0);
    const fromM = edges.fromM[i];
    const toM = fromM + edges.lengthM[i];
    if (edges.part[i] === lines.length) {
      network.locate(edge, network.fromSourceM(arc, fromM), position);
      lines.push([[position.lon, position.lat]]);
    }
    const line = lines[lines.length - 1];
    network.appendVertices(arc, fromM, toM, line);
    network.locate(edge, network.fromSourceM(arc, toM), position);
    line.push([position.lon, position.lat]);
  }
  return lines;
}
