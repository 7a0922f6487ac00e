// The POST, which takes the library's `Trace` and gives its `Match`.
import { InputError } from '../../src/errors.ts';
import type { Matcher } from '../../src/matching/matcher.ts';
import type { Trace } from '../../src/matching/trace.ts';
import { MOST, Refusal, tooManyPings } from './refusal.ts';

const COLUMNS: (keyof Trace)[] = ['lat', 'lon', 'time', 'accuracyM', 'headingDeg', 'speedMps'];
const EXPECTED = `Expected a JSON object with the arrays ${COLUMNS.join(', ')}, of which lat and lon are needed.`;

export function wholeMatch(matcher: Matcher, body: string): object {
  try {
    const match = matcher.match(parseTrace(body));
    return { code: 'Ok', ...match, geometry: { type: 'MultiLineString', coordinates: match.geometry() } };
  } catch (error) {
    throw error instanceof InputError ? new Refusal('InvalidValue', error.message) : error;
  }
}

function parseTrace(body: string): Trace {
  let trace: Record<string, unknown>;
  try {
    trace = JSON.parse(body);
  } catch {
    throw new Refusal('InvalidQuery', `The body is not JSON. ${EXPECTED}`);
  }
  const stray = Object.keys(trace ?? {}).find((name) => !COLUMNS.includes(name as keyof Trace));
  if (stray !== undefined && /^[a-z_]{1,40}$/i.test(stray)) {
    throw new Refusal('InvalidOptions', `A trace has no ${stray}. ${EXPECTED}`);
  }
  if (stray !== undefined || !Array.isArray(trace?.lat) || !Array.isArray(trace.lon)) {
    throw new Refusal('InvalidOptions', EXPECTED);
  }
  if (trace.lat.length > MOST.postPings) throw tooManyPings(trace.lat.length, MOST.postPings, 'Use: tragitto match');
  const odd = COLUMNS.find((name) => trace[name] != null && !Array.isArray(trace[name]));
  if (odd) throw new Refusal('InvalidOptions', `${odd} must be an array.`);
  return trace as unknown as Trace;
}
