import { type Column, fn, when } from '../../../../src/connect/index.ts';
import { NULL_PARTITIONS, partitionsOf } from '../../../../src/formats/partitions.ts';
import type { FrameColumn } from './frame-table.ts';

const unescaped = (text: Column): Column =>
  fn.url_decode(fn.replace(fn.regexp_replace(text, '%(?![0-9A-Fa-f]{2})', '%25'), '+', '%2B'));

/**
 * The columns of the `name=value` folders above a file like `path`, from the name of each row's file. Spark's own
 * discovery would read the id 007 as 7, and misses the folders above the one that it is given.
 */
export function partitionColumns(path: string): FrameColumn[] {
  const folders = fn.split(fn.input_file_name(), '/');
  return partitionsOf(path).map(([name], index, all) => {
    // The folder's name is escaped by its writer, and again as a URI.
    const folder = unescaped(fn.try_element_at(folders, index - all.length - 1));
    const value = unescaped(fn.regexp_extract(folder, '=(.*)', 1));
    return { name, value: when(value.isIn(NULL_PARTITIONS).not(), value), kind: 'text' };
  });
}
