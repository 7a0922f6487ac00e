import { readdirSync, readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { READING_FIELDS } from '../../src/formats/readings/fields.ts';
import { findAreaSources } from '../../src/formats/zones/read-areas.ts';
import { readZones } from '../../src/formats/zones/read-zones.ts';
import { fixture, pingsOf } from './read-pings.ts';
import { recordsOf } from './read-records.ts';

/** Each sample file, unpacked, with the others that it needs beside it. */
export const SEEDS = readdirSync(fixture(''))
  .filter((name) => statSync(fixture(name)).isFile() && !/^bomb|\.shx$/.test(name))
  .map((name) => ({
    name: name.replace(/\.gz$/, ''),
    bytes: name.endsWith('.gz') ? gunzipSync(readFileSync(fixture(name))) : readFileSync(fixture(name)),
  }));

const TOKENS = [
  '"',
  '[',
  ']',
  '{',
  '}',
  ',',
  ':',
  ';',
  '\n',
  '<',
  '&',
  '(',
  ')',
  'null',
  '[]',
  '{}',
  '{"toString":1}',
  '""',
  '-',
  '1e999',
  '99999999999999999999',
  '"__proto__":',
  '\0',
  '\xff\xff\xff\x7f',
  '\xff\xff\xff\xff',
];

/** A few edits, each at a share of the file's length. */
export const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('overwrite', 'overwrite', 'insert', 'delete', 'repeat', 'value', 'value', 'cut'),
    share: fc.noBias(fc.nat(9999)),
    length: fc.integer({ min: 1, max: 40 }),
    bytes: fc.oneof(
      fc.constantFrom(...TOKENS).map((token) => Buffer.from(token, 'latin1')),
      fc.uint8Array({ minLength: 1, maxLength: 4 }),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

export function damaged(content, someEdits) {
  return someEdits.reduce((file, { kind, share, length, bytes }) => {
    const at = Math.floor((file.length * share) / 10_000);
    const splice = (count, ...parts) => Buffer.concat([file.subarray(0, at), ...parts, file.subarray(at + count)]);
    if (kind === 'cut') return file.subarray(0, at);
    if (kind === 'delete') return splice(length);
    if (kind === 'repeat') return splice(0, ...Array(200).fill(file.subarray(at, at + length)));
    if (kind !== 'value') return splice(kind === 'insert' ? 0 : bytes.length, bytes);
    // A whole number or text gives way, which leaves JSON and CSV well-formed.
    const rest = file
      .toString('latin1', at)
      .replace(/(?<=[:,;[] ?)("[^"]*"|[-\d.]+)/, () => Buffer.from(bytes).toString('latin1'));
    return splice(file.length, Buffer.from(rest, 'latin1'));
  }, content);
}

/** Reads a damaged copy of a seed as the importer of its kind does. Gives any error that is not an InputError. */
export async function failureOf(write, seed, content) {
  if (seed.name.startsWith('line-m'))
    for (const { name, bytes } of SEEDS.filter(({ name }) => name.startsWith('line-m'))) write(name, bytes);
  const file = write(seed.name, content).replace(/dbf$/, 'shp');
  try {
    if (seed.name.startsWith('zones')) await readZones((await findAreaSources(file))[0]);
    else if (/^(readings|gbfs)/.test(seed.name)) await recordsOf(file, READING_FIELDS);
    else await pingsOf(file);
    return undefined;
  } catch (error) {
    return error.name === 'InputError' ? undefined : error;
  }
}
