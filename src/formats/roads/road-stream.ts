import type { RoadEdge, TurnRestriction } from '../../network/road.ts';
import type { Tally } from '../tally.ts';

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

/** What was left out, why, and where the first few are: a line for each kind of thing. */
export function describeDropped({ tallies }: RoadStream): string[] {
  return Object.entries(tallies)
    .filter(([, tally]) => tally.dropped > 0)
    .map(([noun, tally]) => `Left out of the ${noun}: ${tally.describe().join('; ')}.`);
}
