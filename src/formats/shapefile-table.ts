import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../errors.ts';
import { ByteReader } from './byte-reader.ts';
import { readHead, type Source, unreadable } from './source.ts';

type Decode = (bytes: Buffer) => string;

const DELETED = 0x2a;
const END_OF_FIELDS = 0x0d;
/** Code pages by the byte that names one in the header. Programs write those of Western DOS whatever the text is in. */
const LANGUAGE_DRIVERS: Record<number, number> = {
  ...{ 0x13: 932, 0x1f: 852, 0x22: 852, 0x23: 852, 0x26: 866, 0x40: 852, 0x4d: 936, 0x4e: 949, 0x4f: 950, 0x50: 874 },
  ...{ 0x64: 852, 0x65: 866, 0x6a: 737, 0x6b: 857, 0x78: 950, 0x79: 949, 0x7a: 936, 0x7b: 932, 0x7c: 874, 0x7d: 1255 },
  ...{ 0x7e: 1256, 0x86: 737, 0x87: 852, 0x88: 857, 0xc8: 1250, 0xc9: 1251, 0xca: 1254, 0xcb: 1253, 0xcc: 1257 },
};

/**
 * The rows of a shapefile's dBASE table; null for one that is marked as deleted. Read here because the `shapefile`
 * package revives deleted rows, rounds long ids and takes a file that breaks off for a shorter one.
 */
export async function* readDbf(dbf: Source, encoding?: string): AsyncGenerator<Record<string, unknown> | null> {
  const reader = new ByteReader(dbf);
  try {
    const header = await reader.take(32);
    const decode = await decoderFor(dbf, LANGUAGE_DRIVERS[header[29]], encoding);
    const descriptors = await reader.take(header.readUInt16LE(8) - 32);
    const fields: { name: string; type: string; start: number; end: number }[] = [];
    for (let at = 0, start = 1; at + 32 <= descriptors.length && descriptors[at] !== END_OF_FIELDS; at += 32) {
      const name = decode(descriptors.subarray(at, Math.min(at + 11, descriptors.indexOf(0, at) >>> 0)));
      fields.push({
        name,
        type: String.fromCharCode(descriptors[at + 11]),
        start,
        end: (start += descriptors[at + 16]),
      });
    }
    for (let rows = header.readUInt32LE(4); rows > 0; rows--) {
      const row = await reader.take(header.readUInt16LE(10));
      const values = fields.map(({ name, type, start, end }) => [
        name,
        valueOf(type, decode(row.subarray(start, end))),
      ]);
      yield row[0] === DELETED ? null : Object.fromEntries(values);
    }
  } catch (error) {
    throw unreadable(dbf.name, error);
  } finally {
    await reader.close();
  }
}

function valueOf(type: string, padded: string): unknown {
  const text = padded.replaceAll('\0', '').trim();
  if (text === '') return null;
  if (type === 'L') return text === '?' ? null : /[ty]/i.test(text);
  if (type === 'D') return /^0+$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  if (type !== 'N' && type !== 'F') return text;
  if (/^-?\d{16,}$/.test(text)) return text;
  return Number.isFinite(Number(text)) ? Number(text) : null;
}

/** As stated, else by the `.cpg` file, else UTF-8 where a value is valid as such and the header's code page where not. */
async function decoderFor(dbf: Source, ownCodePage = 1252, stated?: string): Promise<Decode> {
  const cpg = await dbf.sibling('cpg');
  const codePage = cpg && (await readHead(cpg, 100)).toString().trim();
  const encoding =
    stated ??
    codePage
      ?.replace(/^(ANSI|OEM) */i, '')
      .replace(/^65001$/, 'utf-8')
      .replace(/^8859-?(\d+)$/, 'iso-8859-$1');
  if (!encoding || /^(system|ldid.*)$/i.test(encoding)) {
    return (bytes) => (isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, `cp${ownCodePage}`));
  }
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(
      `${cpg?.name ?? dbf.name}: the encoding ${encoding} is unknown. Name one such as UTF-8 or 1252.`,
    );
  }
  return /^utf-?8$/i.test(encoding) ? (bytes) => bytes.toString() : (bytes) => iconv.decode(bytes, encoding);
}
