import { z } from 'zod';
import { zoneNamed } from '../../../src/formats/time/zone.ts';
import { TimeReader } from '../../../src/formats/time/time-reader.ts';
import { flagKinds, share } from '../../../src/job/parameters.ts';

export function positiveShare(): z.ZodType<number, number | string> {
  const schema = share().refine((value) => value > 0, 'expected a share above 0');
  flagKinds.add(schema, { hint: '0 to 1' });
  return schema;
}

/** Unix seconds. A time without an offset is on the clock of `timeZone`. */
export const instantS = (text: string, timeZone: string): number =>
  new TimeReader({ kind: 'text' }, zoneNamed(timeZone)).read(text);

/** A date or a time as text, for `instantS`. */
export function instant(): z.ZodString {
  const expected = 'expected a date or a time such as 2016-05-15 or "2016-05-15 08:30"';
  const schema = z.string(expected).refine((text) => Number.isFinite(instantS(text, 'UTC')), expected);
  flagKinds.add(schema, { hint: 'time' });
  return schema;
}

/** As `2016-05-15 08:30`. */
export function formatInstant(seconds: number, timeZone: string): string {
  return new Date(seconds * 1000).toLocaleString('sv-SE', { timeZone }).replace(/:00$/, '');
}
