import { type Column, fn, when } from '../connect/index.ts';
import { type CellType, HEX_MARK, scaleOf } from '../pipe/udf.ts';

/** A column as the text that a UDF's process reads. */
export function encodeCell(column: Column, type: CellType): Column {
  return fn.coalesce(onWire(column, type).cast('string'), '');
}

function onWire(column: Column, type: CellType): Column {
  if (type === 'string') return fn.concat(HEX_MARK, fn.hex(column.cast('string')));
  if (type === 'ascii') return column;
  if (type === 'timestamp') return fn.unix_micros(column);
  if (type === 'double') return column.cast('double');
  if (scaleOf(type) === 1) return column.cast('bigint');
  return fn.floor(fn.nanvl(column.cast('double'), null).times(scaleOf(type)).plus(0.5));
}

/** The reverse. The session is in ANSI mode, so text that does not parse fails the query. */
export function decodeCell(cell: Column, type: CellType): Column {
  return when(fn.octet_length(cell).gt(0), fromWire(cell, type));
}

function fromWire(cell: Column, type: CellType): Column {
  switch (type) {
    case 'string':
      return when(fn.startswith(cell, HEX_MARK), fn.unhex(fn.substring(cell, 2)).cast('string'), cell);
    case 'ascii':
    case 'lines':
      return cell;
    case 'boolean':
      return cell.eq('1');
    case 'timestamp':
      return fn.timestamp_micros(cell.cast('bigint'));
    case 'int':
    case 'bigint':
    case 'double':
      return cell.cast(type);
    default:
      return fn['/'](cell.cast('bigint').cast('double'), scaleOf(type));
  }
}
