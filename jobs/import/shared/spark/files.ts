import { col, type DataFrame, literalPath, type Session } from '../../../../src/connect/index.ts';
import { InputError } from '../../../../src/errors.ts';
import { memberSources } from '../../../../src/formats/archives/compression.ts';
import { limitError, LIMITS } from '../../../../src/formats/limits.ts';
import { slices, type Source } from '../../../../src/formats/source.ts';

export interface ClusterFile {
  path: string;
  length: number;
}

export const everyFolder = { recursiveFileLookup: 'true' };

/** The files under a URI that are not empty. Spark leaves out markers such as `_SUCCESS`. */
export async function listFiles(session: Session, uri: string): Promise<ClusterFile[]> {
  const listing = session.read('binaryFile', [uri], everyFolder).select('path', 'length').where(col('length').gt(0));
  const files = await listing.limit(LIMITS.files + 1).collect<ClusterFile>();
  if (files.length > LIMITS.files) throw limitError(uri, 'the number of files', LIMITS.files, 'Import it in parts.');
  if (files.length === 0) throw new InputError(`${uri} holds no file to read.`);
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

export const canFetch = (files: ClusterFile[]): boolean => files.every(({ length }) => length <= LIMITS.fetchedBytes);

/** Files that Spark fetches whole for this process to read, which is the way for formats that Spark does not know. */
export function fetchedSources(session: Session, files: ClusterFile[]): Source[] {
  // A reader goes over the start of a file several times before it turns to the next.
  let last: { path: string; content: Promise<Buffer> } | undefined;
  const fetch = async ({ path, length }: ClusterFile): Promise<Buffer> => {
    if (length > LIMITS.fetchedBytes) {
      const advice = 'Spark cannot read it as it is: copy it to this machine and import the copy.';
      throw limitError(path, 'the size in bytes', LIMITS.fetchedBytes, advice);
    }
    const file: DataFrame = session.read('binaryFile', [literalPath(path)]).select('content');
    const [{ content }] = await file.collect<{ content: Uint8Array }>();
    return Buffer.from(content.buffer, content.byteOffset, content.length);
  };

  async function* stored(file: ClusterFile): AsyncGenerator<Buffer> {
    if (last?.path !== file.path) last = { path: file.path, content: fetch(file) };
    if (/\.(zip|kmz)$/i.test(file.path)) {
      throw new InputError(`${file.path} is a zip. Unpack it, or import a copy on this machine.`);
    }
    yield* slices(await last.content);
  }
  return memberSources(files.map((file) => ({ name: file.path, stored: () => stored(file) })));
}
