import CRC32 from 'crc-32';
import yauzl, { type Entry } from 'yauzl';
import { InputError } from '../../errors.ts';
import { limitError, LIMITS } from '../limits.ts';
import { checkUnpackedSize, type Source, unreadable } from '../source.ts';
import { memberSources } from './compression.ts';

export const isZip = (head: Buffer): boolean => ['PK\x03\x04', 'PK\x05\x06'].includes(head.toString('latin1', 0, 4));

/** Folders, and what macOS adds to an archive. */
export const isHidden = (name: string): boolean => /\/$|(^|\/)(__MACOSX\/|\.[^./])/.test(name);

/** Office documents are zips too. */
export const isWorkbook = (members: Source[]): boolean =>
  members.some(({ name }) => /\/(\[Content_Types\]\.xml|mimetype)$/.test(name));

const METHODS = new Map([
  [9, 'Deflate64'],
  [12, 'bzip2'],
  [14, 'LZMA'],
  [93, 'zstd'],
  [95, 'xz'],
]);

type Open = (options?: yauzl.Options) => Promise<yauzl.ZipFile>;

/** The files in the zip or KMZ at `path`, or in `content`, by name. Nothing is unpacked to disk. */
export async function zipSources(path: string, content?: Buffer): Promise<Source[]> {
  const open: Open = (options) =>
    content ? yauzl.fromBufferPromise(content, options) : yauzl.openPromise(path, options);
  return memberSources(
    (await listEntries(path, open)).map((entry) => {
      const name = `${path}/${entry.fileName}`;
      return { name, stored: () => entryBytes(open, entry, name) };
    }),
  );
}

async function listEntries(path: string, open: Open): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    const zip = await open();
    if (zip.entryCount > LIMITS.files) {
      zip.close();
      throw limitError(path, 'the number of files', LIMITS.files);
    }
    for await (const entry of zip.eachEntry()) if (!isHidden(entry.fileName)) entries.push(entry);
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

async function* entryBytes(open: Open, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new InputError(`${name} is encrypted. Unzip it first.`);
  if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8) {
    const method = METHODS.get(entry.compressionMethod) ?? entry.compressionMethod;
    throw new InputError(`${name} is zipped by the method ${method}, which is not supported. Unpack it with 7z x.`);
  }
  checkUnpackedSize(name, entry.uncompressedSize, entry.compressedSize);
  const zip = await open({ autoClose: false });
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
