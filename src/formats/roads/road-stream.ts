import type { RoadEdge, TurnRestriction } from '../../network/road.ts';
import type { Tally } from '../tally.ts';

/** A network on its way out of a file. */
export interface RoadStream {
  /** How the file is read, in one line. */
  description: string;
  /** Can be read once. It may still fail after its last batch, when the file as a whole proves unusable. */
  edges: AsyncIterable<RoadEdge[]>;
  /** These three are complete once `edges` has ended. The tally counts ways and relations, or rows. */
  restrictions: TurnRestriction[];
  tally: Tally;
  warnings: string[];
}
