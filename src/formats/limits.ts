import { InputError } from '../errors.ts';

/** What a reader refuses to go past, so that a wrong or hostile file costs seconds and bounded memory. */
export const LIMITS = {
  /** Characters in one line of CSV or JSON Lines. */
  lineChars: 16 * 2 ** 20,
  /** Characters in one item of a JSON document, one KML placemark, or one XML tag or text. */
  itemChars: 64 * 2 ** 20,
  /** Levels of XML elements, or of JSON objects and arrays. */
  nesting: 100,
  columns: 10_000,
  /** Bytes that one compressed file or zip entry may unpack to. */
  unpackedBytes: 2 ** 40,
  /** Real tables pack 5 to 50 times, and deflate at most 1,030 times. It applies past `unpackedFreeBytes`. */
  packingRatio: 200,
  unpackedFreeBytes: 32 * 2 ** 20,
  /** What zstd itself unpacks without being told to use more memory. */
  zstdWindowBytes: 2 ** 27,
  /** Bytes of a file that must be held whole, such as Parquet inside a zip. */
  wholeFileBytes: 2 ** 30,
  /** Bytes of a FIT file or a GTFS-realtime feed, which are decoded at once. */
  decodedFileBytes: 32 * 2 ** 20,
  /** Of an Excel workbook, which is held in memory: its bytes, unpacked, and its cells. */
  workbookBytes: 256 * 2 ** 20,
  workbookCells: 30_000_000,
  /** In one archive, or under one cluster URI. */
  files: 200_000,
  /** Bytes of a file on a cluster that Spark must hand over whole, in one message. */
  fetchedBytes: 100 * 2 ** 20,
  /** Rows of Parquet that must be decoded at once. */
  rowGroupRows: 20_000_000,
  /** Vertices in one line or track that is read as a trip. */
  tripPings: 1_000_000,
} as const;

export function limitError(place: string, what: string, limit: number, advice = ''): InputError {
  return new InputError(`${place}: ${what} is past the limit of ${limit.toLocaleString('en-US')}. ${advice}`.trim());
}

export function checkTripLength(file: string, line: number, pings: number): void {
  if (pings <= LIMITS.tripPings) return;
  throw limitError(`${file}:${line}`, 'the number of pings in one trip', LIMITS.tripPings, 'Split it.');
}

export function tripTooLong(tripId: string): InputError {
  const advice = 'Cut it in the source, or with a shorter --max-gap or --max-stop.';
  return limitError(`The trip ${JSON.stringify(tripId)}`, 'the number of pings', LIMITS.tripPings, advice);
}
