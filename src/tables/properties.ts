// What we keep in the properties of tables. Values are hex, because DESCRIBE escapes nothing.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Properties } from './catalog.ts';

export const FORMAT_PROPERTY = 'tragitto.format';
export const RUN_PROPERTY = 'tragitto.run';
/** Differs for each writing of a table, even within one run. */
export const VERSION_PROPERTY = 'tragitto.version';

/** Many metastores keep 4,000 characters of a value at most. */
const PART_LENGTH = 3800;

export function packJson(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('hex');
}

export function unpackJson<T>(packed: string): T {
  return JSON.parse(Buffer.from(packed, 'hex').toString());
}

/** JSON of any size, compressed, as the properties `name.0`, `name.1`… and their number in `name`. */
export function packLarge(name: string, value: unknown): Properties {
  const parts = deflateRawSync(JSON.stringify(value))
    .toString('hex')
    .match(new RegExp(`.{1,${PART_LENGTH}}`, 'g'))!;
  return { [name]: String(parts.length), ...Object.fromEntries(parts.map((part, i) => [`${name}.${i}`, part])) };
}

export function unpackLarge<T>(name: string, properties: Properties): T | undefined {
  if (!properties[name]) return undefined;
  const parts = Array.from({ length: Number(properties[name]) }, (_, i) => properties[`${name}.${i}`]);
  return JSON.parse(inflateRawSync(Buffer.from(parts.join(''), 'hex')).toString());
}
