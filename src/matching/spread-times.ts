import { copyFloats } from '../network/arrays.ts';
import { maxInt, type int } from '../network/int.ts';

const COARSEST_TICK_S = 60;
/** Fewer repeated times than this are accidents, and say nothing of the clock. */
const REPEATED_SHARE = 0.2;

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The length of a coarse clock's tick; NaN for any other clock. */
function tickOf(time: Float64Array, count: int): number {
  let repeated = 0;
  for (let ping = 1; ping < count; ping++) if (time[ping] === time[ping - 1]) repeated++;
  if (repeated === 0 || repeated < REPEATED_SHARE * (count - 1)) return NaN;

  let tickS = NaN;
  let lastS = NaN;
  for (let ping = 0; ping < count; ping++) {
    if (Number.isNaN(time[ping])) continue;
    if (!Number.isInteger(time[ping])) return NaN;
    if (time[ping] > lastS) tickS = commonDivisor(time[ping] - lastS, tickS || COARSEST_TICK_S);
    lastS = time[ping];
  }
  return tickS;
}

/** The first ping of the tick after the one that `first` begins, or else `count`. */
function endOfTick(time: Float64Array, count: int, first: int): int {
  let end = first;
  while (end < count && !(time[end] > time[first])) end++;
  return end;
}

function timedAmong(time: Float64Array, first: int, end: int): int {
  let timed = 0;
  for (let ping = first; ping < end; ping++) if (!Number.isNaN(time[ping])) timed++;
  return timed;
}

/**
 * Where a clock is coarser than the pings, as when times are rounded to the minute, spreads the pings
 * of each tick evenly over it. Other times are copied as they are. NaN is an unknown time.
 */
export function spreadTimes(time: Float64Array, count: int, into: Float64Array): void {
  copyFloats(time, 0, into, count);
  const tickS = tickOf(time, count);
  if (Number.isNaN(tickS)) return;

  let first = 0;
  while (Number.isNaN(time[first])) first++;
  for (let before = 0; first < count;) {
    const end = endOfTick(time, count, first);
    const pings = timedAmong(time, first, end);
    // A trip begins and ends within a tick, so these two go at the rate of the tick beside them.
    const beside = before === 0 ? timedAmong(time, end, endOfTick(time, count, end)) : end === count ? before : pings;
    const places = maxInt(pings, beside);
    for (let ping = first, place = before === 0 ? places - pings : 0; ping < end; ping++) {
      if (!Number.isNaN(time[ping])) into[ping] += (place++ * tickS) / places;
    }
    before = pings;
    first = end;
  }
}
