import { dirname, resolve, sep } from 'node:path';
import { isPartFile, partitionsOf } from '../partitions.ts';
import type { Source } from '../source.ts';
import { geolifePerson } from './devices/plt.ts';

/**
 * The name of each file's object, for files without an id column: the file's own name, with as many of its folders as
 * tell it from the others. The files of one Geolife person, or the parts that Spark wrote of one table, share a name.
 */
export function objectLabels(sources: readonly Source[]): Map<Source, string> {
  const paths = new Map(sources.map((source) => [source, ownerPath(source)]));
  const pathsByName = new Map<string, Set<string>>();
  for (const path of paths.values()) {
    const name = path[path.length - 1];
    pathsByName.set(name, (pathsByName.get(name) ?? new Set()).add(path.join('/')));
  }
  const depths = new Map<string, number>();
  for (const [name, namesakes] of pathsByName) {
    let depth = 1;
    const tail = (path: string): string => path.split('/').slice(-depth).join('/');
    while (new Set([...namesakes].map(tail)).size < namesakes.size) depth++;
    depths.set(name, depth);
  }
  return new Map(
    [...paths].map(([source, path]) => [source, path.slice(-(depths.get(path.at(-1) ?? '') ?? 1)).join('/')]),
  );
}

/** The folders and the name of what a file's pings belong to. Its label is the end of this. */
export function ownerPath(source: Source): string[] {
  const isLocal = !/^[a-z][\w+.-]+:/i.test(source.name);
  const folders = dirname(isLocal ? resolve(source.name) : source.name).split(isLocal ? sep : '/');
  if (source.table) return [...folders, source.stem];
  if (source.extension === 'plt' && geolifePerson(source)) return folders.slice(0, -1);
  const isPart = isPartFile(source.stem) || (partitionsOf(source.name).length > 0 && /^data_\d+$/.test(source.stem));
  if (isPart) return folders.filter((folder) => !folder.includes('='));
  // The main file of every KMZ is doc.kml.
  if (source.stem === 'doc' && /\.kmz$/i.test(folders.at(-1) ?? ''))
    return folders.map((name) => name.replace(/\.kmz$/i, ''));
  return [...folders, source.stem];
}
