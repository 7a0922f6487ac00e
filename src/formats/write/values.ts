import { type DataType, type ExtractionOptions, Precision, type Table, Type } from '@uwdata/flechette';

/** A result in Arrow batches, decoded with `EXTRACTION`. There is one at least, so an empty result has columns too. */
export type Batches = AsyncIterable<Table>;

/** Keeps 64-bit integers whole. Timestamps come as Unix milliseconds with a fraction. */
export const EXTRACTION: ExtractionOptions = { useBigInt: true };

/** `2024-05-01T08:30:00Z`, with milliseconds or microseconds where there are any. */
export function formatInstant(unixMs: number): string {
  const micros = Math.round(unixMs * 1000);
  const seconds = Math.floor(micros / 1e6);
  const fraction = `.${String(micros - seconds * 1e6).padStart(6, '0')}`.replace(/\.0{6}$|000$/, '');
  return `${new Date(seconds * 1000).toISOString().slice(0, -5)}${fraction}Z`;
}

/** An Arrow value as JSON can hold it: times as ISO text, and integers past 2^53 as text, which no reader rounds. */
export function plainValue(value: unknown, type: DataType): unknown {
  if (value === null || value === undefined) return null;
  switch (type.typeId) {
    case Type.Timestamp:
      // One without a zone is a reading of some local clock.
      return formatInstant(value as number).slice(0, type.timezone ? undefined : -1);
    case Type.Date:
      return formatInstant(value as number).split('T')[0];
    case Type.Float:
      if (!Number.isFinite(value)) return null;
      return type.precision === Precision.DOUBLE ? value : shortestFloat(value as number);
    case Type.List:
    case Type.LargeList:
      return Array.from(value as unknown[], (item) => plainValue(item, type.children[0].type));
    case Type.Struct:
      return Object.fromEntries(
        type.children.map((field) => [
          field.name,
          plainValue((value as Record<string, unknown>)[field.name], field.type),
        ]),
      );
    case Type.Map: {
      const [keys, items] = (type.children[0].type as DataType & { typeId: typeof Type.Struct }).children;
      const entries = value as [unknown, unknown][];
      return Object.fromEntries(
        entries.map(([key, item]) => [plainValue(key, keys.type), plainValue(item, items.type)]),
      );
    }
    case Type.Binary:
    case Type.LargeBinary:
      return Buffer.from(value as Uint8Array).toString('hex');
    default:
      if (typeof value !== 'bigint') return value;
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
}

/** 0.9 and not 0.8999999761581421, which is what a 32-bit 0.9 is as a double. */
function shortestFloat(value: number): number {
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
}

/** The rows of a batch as objects of plain values. */
export function* plainRows(batch: Table): Generator<Record<string, unknown>> {
  const { fields } = batch.schema;
  const columns = fields.map((_, i) => batch.getChildAt(i));
  for (let row = 0; row < batch.numRows; row++) {
    yield Object.fromEntries(fields.map(({ name, type }, i) => [name, plainValue(columns[i].at(row), type)]));
  }
}

/** A plain value in a format that has only text: nested ones as JSON. */
export function plainText(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
