import CRC32 from 'crc-32';
import yauzl, { type Entry } from 'yauzl';
import { InputError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';
import { checkUnpackedSize, gunzip, nameParts, type Source, unreadable } from './source.ts';

export const isZip = (head: Buffer): boolean => ['PK\x03\x04', 'PK\x05\x06'].includes(head.toString('latin1', 0, 4));

/** Folders, and what macOS adds to an archive. */
const NOT_DATA = /\/$|(^|\/)(__MACOSX\/|\.[^./])/;

/** The files in a zip or KMZ, by name. Nothing is unpacked to disk. */
export async function zipSources(path: string): Promise<Source[]> {
  const entries = await listEntries(path);
  if (entries.some(({ fileName }) => fileName === '[Content_Types].xml' || fileName === 'mimetype')) {
    throw new InputError(`${path} is a workbook or an office document. Save it as CSV.`);
  }
  const byName = new Map<string, Source>();
  return entries.map((entry) => {
    const name = `${path}/${entry.fileName}`;
    const stored = (): AsyncIterable<Buffer> => entryBytes(path, entry, name);
    const source: Source = {
      name,
      ...nameParts(name),
      bytes: /\.gz$/i.test(name) ? () => gunzip(name, stored()) : stored,
      sibling: async (extension) => byName.get(name.replace(/[^.]*$/, extension).toLowerCase()),
    };
    byName.set(name.toLowerCase(), source);
    return source;
  });
}

async function listEntries(path: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    const zip = await yauzl.openPromise(path);
    if (zip.entryCount > LIMITS.files) {
      zip.close();
      throw limitError(path, 'the number of files', LIMITS.files);
    }
    for await (const entry of zip.eachEntry()) if (!NOT_DATA.test(entry.fileName)) entries.push(entry);
  } catch (error) {
    throw unreadable(path, error);
  }
  const total = (size: (entry: Entry) => number): number => entries.reduce((sum, entry) => sum + size(entry), 0);
  checkUnpackedSize(
    path,
    total((entry) => entry.uncompressedSize),
    total((entry) => entry.compressedSize),
  );
  return entries.sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
}

async function* entryBytes(path: string, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new InputError(`${name} is encrypted. Unzip it first.`);
  checkUnpackedSize(name, entry.uncompressedSize, entry.compressedSize);
  const zip = await yauzl.openPromise(path, { autoClose: false });
  try {
    // yauzl holds an entry to its stated size, but leaves the checksum to its caller.
    let crc = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      crc = CRC32.buf(chunk, crc);
      yield chunk;
    }
    if (crc >>> 0 !== entry.crc32) throw new Error('wrong checksum');
  } catch (error) {
    throw unreadable(name, error);
  } finally {
    zip.close();
  }
}
