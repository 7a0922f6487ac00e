// Folders such as `vehicle_id=A/day=14/`, in which Spark, Hive, DuckDB and Arrow keep columns that the files lack.
import { unescape } from 'node:querystring';

export const PARTITION_FOLDER = /^([^=]+)=([^=]*)$/;
export const NULL_PARTITIONS = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];

/** The columns and values in the folders right above a file. A null is ''. */
export function partitionsOf(path: string): [column: string, value: string][] {
  const partitions: [string, string][] = [];
  for (const folder of path.split(/[\\/]/).slice(0, -1).reverse()) {
    const [, column, value] = PARTITION_FOLDER.exec(folder) ?? [];
    if (!column) break;
    partitions.unshift([unescape(column), NULL_PARTITIONS.includes(value) ? '' : unescape(value)]);
  }
  return partitions;
}

/** Whether a name only numbers a part of a table, as Spark, Hive, Arrow, Dask and Trino do. */
export const isPartFile = (stem: string): boolean =>
  /^(part-([mr]-)?\d{5}|part[-.]\d+$|0\d{5}_\d+(_copy_\d+)?$|[\da-f]{32}-\d+$|\d{8}_\d{6}_\d{5}_\w{5}_)/.test(stem);
