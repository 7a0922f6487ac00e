// Which of the files in a folder or an archive hold data.
import { InputError } from '../errors.ts';
import { PLAIN_EXTENSIONS } from './format.ts';
import { isPartFile, partitionsOf } from './partitions.ts';
import { nameParts } from './source.ts';

export const ARCHIVE_EXTENSIONS = ['zip', 'kmz', 'tar', 'tgz', 'tbz', 'tbz2', 'tzst'];

/** What Spark and Hadoop write beside data, and a shapefile's other files. Nobody needs to hear of them. */
const COMPANION =
  /(^|\/)(_(SUCCESS|(common_)?metadata|(started|committed)_[^/]*|(temporary|spark_metadata)\/.*)|~\$[^/]*|Thumbs\.db|desktop\.ini)$|\.(crc|dbf|shx|prj|cpg|sb[nx]|qix|qpj|qmd|shp\.xml)$/i;
/** The notes that come with a data set (Geolife has a labels.txt), and what Hadoop's tools hide. */
const NOTE = /(^|\/)(_[^/]*|(readme|licen[cs]e|copyright)(\.\w+|[^/]*\.(txt|md)|[^/.]*)|labels\.txt)$/i;
const LAKE_TABLES = {
  Delta: /(^|\/)_delta_log\//,
  Iceberg: /(^|\/)metadata\/[^/]*\.metadata\.json$/,
};

export const isNote = (name: string): boolean => COMPANION.test(name) || NOTE.test(name);

/** Of the `files` in `place`, those to read. The others, but for mere companions, are added to `skipped`. */
export function dataFiles<File extends { name: string }>(
  place: string,
  files: readonly File[],
  extensions: readonly string[],
  skipped: string[] = [],
): File[] {
  for (const [format, marker] of Object.entries(LAKE_TABLES)) {
    if (!files.some(({ name }) => marker.test(name))) continue;
    throw new InputError(
      `${place} holds a table of ${format}, whose files include rows that were deleted. Register it in Spark, and give it as table:db.name.`,
    );
  }
  const withoutExtension = (name: string): string => name.replace(/[^/]*$/, () => nameParts(name).stem);
  const isPlain = (name: string): boolean => PLAIN_EXTENSIONS.includes(nameParts(name).extension);
  const isWanted = (name: string): boolean => extensions.includes(nameParts(name).extension) && !isNote(name);
  const plain = new Set(files.flatMap(({ name }) => (isWanted(name) && isPlain(name) ? withoutExtension(name) : [])));
  const isData = (name: string): boolean => {
    const { stem, extension } = nameParts(name);
    if (extension === '')
      return !isNote(name) && (extensions.includes('') || isPartFile(stem) || partitionsOf(name).length > 0);
    // fleet.xlsx beside fleet.csv is the same data again.
    const isCopy = !isPlain(name) && !ARCHIVE_EXTENSIONS.includes(extension) && plain.has(withoutExtension(name));
    return isWanted(name) && !isCopy;
  };
  return files.filter(({ name }) => {
    if (isData(name)) return true;
    if (!COMPANION.test(name)) skipped.push(name);
    return false;
  });
}

/** The note that names the files which were not read. */
export function describeSkipped(skipped: readonly string[]): string[] {
  if (skipped.length === 0) return [];
  const more = skipped.length > 10 ? ` and ${(skipped.length - 10).toLocaleString('en-US')} more` : '';
  const names = skipped.slice(0, 10).map((name) => name.replace(/\p{C}/gu, '?'));
  return [`Skipped ${names.join(', ')}${more}. A file that is given by its own name is always read.`];
}
