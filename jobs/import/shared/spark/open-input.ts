import { col, type Column, type DataFrame, fn, lit, quoteName, type Session } from '../../../../src/connect/index.ts';
import { chooseMembers } from '../../../../src/formats/find-sources.ts';
import { TABLE_EXTENSIONS } from '../../../../src/formats/format.ts';
import { objectLabels } from '../../../../src/formats/pings/labels.ts';
import { nameParts, type Source } from '../../../../src/formats/source.ts';
import { type IsKnownName, SEPARATORS, sniffDialect } from '../../../../src/formats/table/dialect.ts';
import { SAMPLE_ROWS } from '../../../../src/formats/table/table.ts';
import { canFetch, everyFolder, fetchedSources, listFiles, literalPath } from './files.ts';
import { type FrameColumn, frameColumns, frameTable, type FrameTable } from './frame-table.ts';

/** A Hive table, or the files under a URI, in the ways in which it can be read. */
export interface SparkInput {
  /** Set where Spark knows the format. `source.table` is `rows.table`. */
  whole?: { source: Source; rows: FrameTable };
  /** Whether all its files would give their pings one object's name. */
  isOneObject: boolean;
  /** For this process to read, where a plan cannot. */
  sources: Source[];
}

const FETCHED_FORMATS = ['gpx', 'kml', 'kmz', 'zip', 'plt', 'geojson', 'shp'];
const HEAD_LINE_CHARS = 10_000;

export async function openHiveTable(session: Session, input: string, database: string): Promise<SparkInput> {
  const parts = input.slice('table:'.length).replaceAll('`', '').split('.');
  const frame = session.table((parts.length > 1 ? parts : [database, ...parts]).map(quoteName).join('.'));
  const whole = wholeOf(input, parts[parts.length - 1], await typedRows(input, 'a table', frame));
  return { whole, isOneObject: true, sources: [whole.source] };
}

export async function openUri(
  session: Session,
  uri: string,
  isKnown: IsKnownName,
  encoding?: string,
): Promise<SparkInput> {
  const files = await listFiles(session, uri);
  const all = fetchedSources(session, files);
  const skipped: string[] = [];
  const known = await chooseMembers(uri, all, [...TABLE_EXTENSIONS, 'orc', ''], skipped);
  const sources = known.length > 0 ? known : all;
  const labels = new Set(objectLabels(sources).values());
  const isOneObject = labels.size === 1;

  const [first] = sources;
  const paths = sources.length === all.length ? [uri] : sources.map(({ name }) => literalPath(name));
  const isUniform = sources.every(({ extension }) => extension === first.extension);
  if (!isUniform || encoding || FETCHED_FORMATS.includes(first.extension)) return { isOneObject, sources };

  const lines = await session
    .read('text', [literalPath(first.name)])
    .select({ line: fn.substring(col('value'), 1, HEAD_LINE_CHARS) })
    .limit(['parquet', 'orc'].includes(first.extension) ? 1 : SAMPLE_ROWS)
    .collect<{ line: string }>();
  const head = lines.map(({ line }) => `${line}\n`).join('');
  const columnar = head.startsWith('PAR1') ? 'Parquet' : /^ORC[^\w\s,;|]|^ORC\n/.test(head) ? 'ORC' : undefined;
  // Only without the lookup in every folder does Spark turn `day=…` folders into columns.
  const lookup = sources.some(({ name }) => name.includes('=')) ? {} : everyFolder;

  let rows: FrameTable | undefined;
  if (columnar) rows = await typedRows(uri, columnar, session.read(columnar.toLowerCase(), paths, lookup));
  else if (/[\0\uFFFD]/.test(head) || /^\s*[<[]/.test(head)) rows = undefined;
  else if (/^\s*\{/.test(head)) {
    const isLines = /^\{.*\}\s*\n\{/.test(head) && !/"(Feature|FeatureCollection)"/.test(head);
    const frame = session.read('json', paths, { ...lookup, primitivesAsString: 'true' }).drop('_corrupt_record');
    if (isLines) rows = await typedRows(uri, 'JSON Lines', frame);
  } else if (!lines.some(({ line }) => line.length === HEAD_LINE_CHARS || line.split('"').length % 2 === 0)) {
    rows = await delimitedRows(session, uri, paths, head, isKnown, sources.length);
  }
  if (!rows) return { isOneObject, sources };

  const whole = wholeOf(uri, isOneObject ? [...labels][0] : nameParts(uri).stem, rows);
  const byFile = canFetch(files) && !(columnar && (isOneObject || columnar === 'ORC'));
  return { whole, isOneObject, sources: byFile ? sources : [whole.source] };
}

function wholeOf(name: string, stem: string, rows: FrameTable): { source: Source; rows: FrameTable } {
  const source = { name, stem, extension: '', table: rows.table, async *bytes() {}, sibling: async () => undefined };
  return { source, rows };
}

async function typedRows(name: string, manner: string, frame: DataFrame): Promise<FrameTable> {
  const columns = await frameColumns(frame);
  return { table: await frameTable(name, manner, frame, columns), frame, columns };
}

/** Undefined for text that Spark's reader would misread: with a title, or with runs of spaces between its cells. */
async function delimitedRows(
  session: Session,
  uri: string,
  paths: string[],
  head: string,
  isKnown: IsKnownName,
  files: number,
): Promise<FrameTable | undefined> {
  const { separator, columns: names, firstLine, hasHeader } = sniffDialect(uri, head, isKnown);
  if (separator === ' ' || firstLine !== (hasHeader ? 2 : 1)) return undefined;
  // One column more than the header has catches the rows that are too wide.
  const schema = [...names, ''].map((_, index) => `c${index} STRING`).join(', ');
  const options = { ...everyFolder, sep: separator, escape: '"', ignoreLeadingWhiteSpace: 'true' };
  const columns = names.map((name, index): FrameColumn => ({ name, value: col(`c${index}`), kind: 'text' }));
  const frame = session.read('csv', paths, options, schema);
  const isName = ({ name, value }: FrameColumn, index: number): Column =>
    fn.coalesce(fn.trim(value), `${index + 1}`).eq(name);
  const isHeader = hasHeader ? columns.map(isName).reduce((all, next) => all.and(next)) : lit(false);
  const isTooWide = fn.coalesce(fn.trim(col(`c${names.length}`)), '').ne('');
  const manner = `CSV, UTF-8, ${SEPARATORS.get(separator)}${hasHeader ? '' : ', no header'}`;
  const table = await frameTable(uri, manner, frame.where(isHeader.not()), columns);
  return { table, frame, columns, text: { isHeader, isTooWide, headers: hasHeader ? files : 0 } };
}
