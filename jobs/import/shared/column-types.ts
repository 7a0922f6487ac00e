import type { ColumnType, ColumnTypes } from '../../../src/connect/index.ts';
import type { Field, Fields } from '../../../src/formats/records/fields.ts';

const COLUMN_TYPES: Partial<Record<Field['type'], ColumnType>> = { text: 'string', time: 'timestamp' };

export const columnTypes = (fields: Fields): ColumnTypes =>
  Object.fromEntries(Object.entries(fields).map(([name, { type }]) => [name, COLUMN_TYPES[type] ?? 'double']));
