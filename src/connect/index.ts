export { col, cols, Column, type ColumnOrName, lit, type Operand, type WindowSpec } from './column.ts';
export { type Batch, type ColumnType, type ColumnTypes, fromBatch, fromRows, schemaOf } from './columnar.ts';
export { DataFrame, type Named, type Row } from './data-frame.ts';
export { countDistinct, countRows, fn, lambda, struct, tryCast, when } from './functions.ts';
export { Gauge } from './gauge.ts';
export { Session } from './session.ts';
export { Interrupted, SparkError } from './spark-error.ts';
export { literalPath, quoteName, quoteText } from './sql-text.ts';
