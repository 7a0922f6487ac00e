import type { Profile, RoadEdge, TurnRestriction } from '../../network/road.ts';
import type { ColumnChoices } from '../records/recognise.ts';
import type { Tally } from '../tally.ts';

export const EDGES_A_BATCH = 2000;

/** Which roads to take from a map that has everybody's. */
export interface Selection {
  profile: Profile;
  openOnly: boolean;
  withNodeIds?: boolean;
}

export interface ListOptions extends Selection {
  column?: ColumnChoices;
  encoding?: string;
  crs?: string;
}

/** A network on its way out of a file. */
export interface RoadStream {
  /** How the file is read, in one line. */
  description: string;
  /** Can be read once. It may still fail after its last batch, when the file as a whole proves unusable. */
  edges: AsyncIterable<RoadEdge[]>;
  /** These three are complete once `edges` has ended. The tallies are by what they count, such as `ways`. */
  restrictions: TurnRestriction[];
  tallies: Record<string, Tally>;
  warnings: string[];
}

/** Two signs may forbid one move. The first is kept. */
export function distinctRestrictions(restrictions: TurnRestriction[]): TurnRestriction[] {
  const byMove = new Map<string, TurnRestriction>();
  for (const turn of restrictions) {
    const move = JSON.stringify([turn.fromEdge, turn.fromForward, turn.via, turn.toEdge, turn.toForward]);
    if (!byMove.has(move)) byMove.set(move, turn);
  }
  return [...byMove.values()];
}

/** What was left out, why, and where the first few are: a line for each kind of thing. */
export function describeDropped({ tallies }: RoadStream): string[] {
  return Object.entries(tallies)
    .filter(([, tally]) => tally.dropped > 0)
    .map(([noun, tally]) => `Left out of the ${noun}: ${tally.describe().join('; ')}.`);
}
