// From the confidences of a route's passages to its own. The numbers are fitted on the sets that hmm/doubts.ts names.
import * as column from './table.ts';

/** A doubt below this is one of many, and they even out. */
const SMALL_DOUBT = 0.14;
/** Doubtful passages are wrong together, unless about this much that is sure lies between them. */
const APART_M = 400;
/** The chance that the length which could be driven unseen was driven. */
const UNSEEN_CHANCE = 0.25;
/** The margin is this multiple of the spread that the large doubts cause. It fades as the whole doubt nears the limit. */
const MARGIN_FACTOR = 5;
const MOST_CAUTIOUS_DOUBT = 0.123;

/**
 * The passages' mean confidence by length, less a margin where the doubt lies in long stretches. Of two routes that
 * are 95% right on average, the one with a fifth of its length in question is far likelier to mislead.
 */
export function rightShare(table: Float64Array): number {
  const lengthM = column.edgeColumn(table, column.LENGTH_M);
  const confidence = column.edgeColumn(table, column.EDGE_CONFIDENCE);
  const unseenM = table[column.UNSEEN_M];
  let totalM = UNSEEN_CHANCE * unseenM;
  let rightM: number = 0;
  let variance = UNSEEN_CHANCE * (1 - UNSEEN_CHANCE) * unseenM * unseenM;
  let behindM: number = 0;
  for (let i = 0; i < table[column.EDGES]; i++) {
    // A metre is added so that a route of no length has a mean too.
    const passageM = table[lengthM + i] + 1;
    const sure = table[confidence + i];
    totalM += passageM;
    rightM += sure * passageM;
    if (sure >= 1 - SMALL_DOUBT) {
      behindM *= APART_M / (APART_M + passageM);
      continue;
    }
    const deviationM = passageM * Math.sqrt((1 - SMALL_DOUBT - sure) * sure);
    variance += deviationM * (deviationM + 2 * behindM);
    behindM += deviationM;
  }
  const share = rightM / totalM;
  const room = MOST_CAUTIOUS_DOUBT - (1 - share);
  const margin = (MARGIN_FACTOR * Math.sqrt(variance)) / totalM;
  return room > 0 ? share - room * (1 - Math.exp(-margin / room)) : share;
}
