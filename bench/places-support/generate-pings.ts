import { z } from 'zod';
import { defineJob } from '../../src/job/job.ts';
import { cols, type Column, type DataFrame, fn, type Operand, type Session, when } from '../../src/connect/index.ts';
import { METRES_PER_DEGREE, metresPerLonDegree } from '../../src/geo/distance.ts';

const MILAN = { lat: 45.468, lon: 9.18, northM: 9000, eastM: 11_000 };
const DAYS = 40;
const PINGS_A_DAY = 250;
/** Monday 2 March 2026, 00:00 in Milan: the clocks change within the period. */
const START_S = Date.UTC(2026, 2, 1, 23) / 1000;

const uniform = (...seeds: Operand[]): Column =>
  fn
    .pmod(fn.xxhash64(...seeds), 1_000_003)
    .plus(0.5)
    .dividedBy(1_000_003);

/**
 * Phones in Milan, 10,000 pings each, stored a day at a time. People sleep at home, work on weekdays and visit one
 * of five errands a day. Positions have 10 m of noise, one ping in eight is vague, and half of the phones give no speed.
 */
function generatePings(session: Session, count: number): DataFrame {
  const people = count / (DAYS * PINGS_A_DAY);
  const { id, person, day, hour, from, to, done, noise_m } = cols(
    'id',
    'person',
    'day',
    'hour',
    'from',
    'to',
    'done',
    'noise_m',
  );
  const [home, work, errand] = [0, when(fn.pmod(day, 7).lt(5), 1, 0), fn.floor(uniform(person, day).times(5)).plus(2)];
  const clock = hour.minus(uniform(person).times(2));
  const progress = (startH: number): Column => fn.greatest(clock.minus(startH).times(2), 0);
  const axis = (name: string, spanM: number): Column => {
    const at = (place: Column): Column => uniform(person, place.cast('int'), name).minus(0.5).times(spanM);
    const normal = fn.sqrt(fn.ln(uniform(id, name)).times(-2)).times(fn.cos(uniform(name, id).times(2 * Math.PI)));
    return at(from)
      .plus(at(to).minus(at(from)).times(done))
      .plus(normal.times(noise_m));
  };
  return session
    .range(count, 4)
    .withColumns({
      person: fn.pmod(fn.floor(id.dividedBy(PINGS_A_DAY)), people),
      day: fn.floor(id.dividedBy(PINGS_A_DAY * people)),
      hour: fn
        .pmod(id, PINGS_A_DAY)
        .plus(uniform(id))
        .times(24 / PINGS_A_DAY),
      noise_m: when(uniform(id, 1).lt(0.01), 800, uniform(id, 1).lt(0.125), 50, 10),
    })
    .withColumns({
      from: when(clock.lt(16), home, clock.lt(18), work, errand),
      to: when(clock.lt(16), work, clock.lt(18), errand, home),
      done: fn.least(when(clock.lt(16), progress(7), clock.lt(18), progress(16), progress(18)), 1),
    })
    .select({
      object_id: fn.md5(person.cast('string')),
      trip_id: null,
      seq: id,
      ts: fn.timestamp_seconds(fn.floor(day.times(24).plus(hour).times(3600)).plus(START_S)),
      lat: axis('north', MILAN.northM).dividedBy(METRES_PER_DEGREE).plus(MILAN.lat),
      lon: axis('east', MILAN.eastM).dividedBy(metresPerLonDegree(MILAN.lat)).plus(MILAN.lon),
      accuracy_m: noise_m.times(2),
      speed_mps: when(fn.pmod(person, 2).eq(0), when(done.between(0.001, 0.999).and(from.ne(to)), 3, 0)),
      heading_deg: null,
      utc_offset_s: null,
    });
}

export const writePings = defineJob({
  command: 'generate pings',
  describe: 'Write generated pings',
  parameters: z.object({ count: z.number() }),
  recorded: false,
  async run({ session, tables }, { count }) {
    await tables.replace('pings', generatePings(session, count));
    return {};
  },
});
