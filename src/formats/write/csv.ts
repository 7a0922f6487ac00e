// Written by hand, from Arrow's buffers straight to bytes: making a string of every cell takes several times as long.
import { type Batch, type DataType, Precision, TimeUnit, Type } from '@uwdata/flechette';
import { ByteSink } from './byte-sink.ts';
import { type Batches, formatInstant, plainText, plainValue } from './values.ts';

type CellWriter = (row: number) => void;

const [COMMA, NEWLINE] = [0x2c, 0x0a];
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?([eE][-+]?\d+)?$/;
/** Spreadsheets in much of Europe split at semicolons, which would bare a formula in the middle of a text. */
const NEEDS_QUOTES = /[",;\t\r\n]|^$/;
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(!NEEDS_QUOTES.test(String.fromCharCode(code))));

/** A text as a cell. One that a spreadsheet would run as a formula gets a `'` in front. */
export function csvCell(text: string): string {
  const safe = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** UTF-8 with a header. Null is an empty cell, and an empty text is `""`. */
export async function* csvChunks(batches: Batches): AsyncGenerator<string | Uint8Array> {
  const sink = new ByteSink();
  let header = true;
  for await (const table of batches) {
    const { fields } = table.schema;
    if (header) yield `${fields.map(({ name }) => csvCell(name)).join(',')}\n`;
    header = false;
    for (let part = 0; part < table.getChildAt(0).data.length; part++) {
      const columns = fields.map((_, i) => table.getChildAt(i).data[part]);
      const writers = columns.map((column, i) => cellWriter(column, fields[i].type, sink));
      for (let row = 0; row < columns[0].length; row++) {
        for (let i = 0; i < columns.length; i++) {
          if (columns[i].nullCount === 0 || columns[i].isValid(row)) writers[i](row);
          sink.byte(i === columns.length - 1 ? NEWLINE : COMMA);
        }
      }
      yield sink.take();
    }
  }
}

function cellWriter(column: Batch<unknown>, type: DataType, sink: ByteSink): CellWriter {
  const anyValue: CellWriter = (row) => {
    const value = plainValue(column.at(row), type);
    if (value !== null) sink.text(csvCell(plainText(value)));
  };
  if (type.typeId === Type.Utf8) return textWriter(column, sink, anyValue);
  if (type.typeId === Type.Bool) return (row) => sink.copy(column.value(row) ? TRUE : FALSE);
  if (type.typeId === Type.Int && type.bitWidth === 64) {
    const read = int64Reader(column);
    return (row) => (Number.isSafeInteger(read(row)) ? sink.number(read(row)) : anyValue(row));
  }
  if (type.typeId === Type.Int || (type.typeId === Type.Float && type.precision === Precision.DOUBLE)) {
    const values = column.values as Float64Array;
    return (row) => Number.isFinite(values[row]) && sink.number(values[row]);
  }
  const isInstant = type.typeId === Type.Timestamp && type.unit === TimeUnit.MICROSECOND && type.timezone;
  return isInstant ? instantWriter(column, sink) : anyValue;
}

/** Copies the bytes of an ASCII text that begins with a letter or a digit and needs no quotes, as ids do. */
function textWriter(column: Batch<unknown>, sink: ByteSink, otherwise: CellWriter): CellWriter {
  const bytes = column.values as Uint8Array;
  const offsets = column.offsets as Int32Array;
  return (row) => {
    const start = offsets[row];
    const end = offsets[row + 1];
    const first = bytes[start];
    let plain = end > start && ((first >= 0x30 && first <= 0x39) || first >= 0x41);
    for (let at = start; plain && at < end; at++) plain = bytes[at] < 0x80 && IS_PLAIN[bytes[at]] === 1;
    if (plain) sink.copy(bytes, start, end);
    else otherwise(row);
  };
}

/** Reads the two halves of a 64-bit integer, which spares making a BigInt. */
function int64Reader(column: Batch<unknown>): (row: number) => number {
  const { buffer, byteOffset, length } = column.values as BigInt64Array;
  const halves = new Int32Array(buffer, byteOffset, 2 * length);
  return (row) => halves[2 * row + 1] * 2 ** 32 + (halves[2 * row] >>> 0);
}

/** Writes as `formatInstant` does, which it calls only when the hour changes. */
function instantWriter(column: Batch<unknown>, sink: ByteSink): CellWriter {
  const read = int64Reader(column);
  let hour = NaN;
  let upToMinutes = Buffer.alloc(0);
  return (row) => {
    const micros = read(row);
    const seconds = Math.floor(micros / 1e6);
    if (Math.floor(seconds / 3600) !== hour) {
      hour = Math.floor(seconds / 3600);
      upToMinutes = Buffer.from(formatInstant(hour * 3_600_000).slice(0, -'00:00Z'.length));
    }
    const inHour = seconds - hour * 3600;
    const fraction = micros - seconds * 1e6;
    sink.copy(upToMinutes);
    sink.digits(Math.floor(inHour / 60), 2);
    sink.byte(0x3a);
    sink.digits(inHour % 60, 2);
    if (fraction > 0) {
      sink.byte(0x2e);
      if (fraction % 1000 === 0) sink.digits(fraction / 1000, 3);
      else sink.digits(fraction, 6);
    }
    sink.byte(0x5a);
  };
}
