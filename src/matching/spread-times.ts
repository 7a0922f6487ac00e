const COARSEST_TICK_S = 60;
/** Fewer repeated times than this are accidents, and say nothing of the clock. */
const REPEATED_SHARE = 0.2;

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/**
 * Where a clock is coarser than the pings, as when times are rounded to the minute, spreads the pings
 * of each tick evenly over it. Other times come back as they are. NaN is an unknown time.
 */
export function spreadTimes(time: Float64Array): Float64Array {
  let repeated = 0;
  for (let ping = 1; ping < time.length; ping++) if (time[ping] === time[ping - 1]) repeated++;
  if (repeated === 0 || repeated < REPEATED_SHARE * (time.length - 1)) return time;

  const ticks: number[][] = [];
  let tickS = COARSEST_TICK_S;
  for (let ping = 0, lastS = NaN; ping < time.length; ping++) {
    if (Number.isNaN(time[ping])) continue;
    if (!Number.isInteger(time[ping])) return time;
    if (time[ping] !== lastS) ticks.push([]);
    if (time[ping] > lastS) tickS = commonDivisor(time[ping] - lastS, tickS);
    ticks.at(-1)!.push(ping);
    lastS = time[ping];
  }
  if (ticks.length < 2) return time;

  const spread = time.slice();
  ticks.forEach((pings, i) => {
    // A trip begins and ends within a tick, so these two go at the rate of the tick beside them.
    const beside = i === 0 ? ticks[1] : i === ticks.length - 1 ? ticks[i - 1] : pings;
    const places = Math.max(pings.length, beside.length);
    const first = i === 0 ? places - pings.length : 0;
    pings.forEach((ping, k) => (spread[ping] += ((first + k) * tickS) / places));
  });
  return spread;
}
