// An object that is named after its file keeps that name in a table, whatever is imported with it later.
import { createHash } from 'node:crypto';
import type { Source } from '../source.ts';
import { ownerPath } from './labels.ts';

/** For each object, a digest of its name and one of the path of its file, all in a row. It is kept with the table. */
export type NamedFiles = string;

/** Many metastores keep 4,000 characters of a table's property, and this goes there in hexadecimal. */
const MAX_OBJECTS = 150;
const DIGEST_CHARS = 4;
/** A folder for each day holds the same objects on other days. */
const DATE_FOLDERS = /\/(\w+=)?(19|20)\d\d(([-_./]|\/\w+=)?[01]\d)(([-_./]|\/\w+=)?[0-3]\d)?(?=\/)/g;

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, DIGEST_CHARS);
const pathKey = (source: Source): string => digest(ownerPath(source).join('/').replace(DATE_FOLDERS, ''));

function pathsByName(namedFiles: NamedFiles): Map<string, string> {
  const entries = namedFiles.match(new RegExp(`.{${2 * DIGEST_CHARS}}`, 'g')) ?? [];
  return new Map(entries.map((entry) => [entry.slice(0, DIGEST_CHARS), entry.slice(DIGEST_CHARS)]));
}

/** The names that a file's object may have, the shortest first: `track`, `van1/track`… */
export function possibleLabels(source: Source): string[] {
  const path = ownerPath(source);
  return path.map((_, depth) => path.slice(-depth - 1).join('/'));
}

/** What the table says of a file, for each of its possible labels that is an object there. */
export interface Evidence {
  /** The object has the file's first ping. */
  hasSamePing: boolean;
  /** The object was somewhere at about the time of the file's first pings. */
  isBusy: boolean;
}

/**
 * Labels for files that are added to a table. `usual` are those that they would have in an empty one, and `objects`
 * are the table's. Tables from before `namedFiles` were kept, and files that were moved, are settled by the `evidence`.
 */
export function lastingLabels(
  usual: Map<Source, string>,
  { objects, namedFiles }: { objects: ReadonlySet<string>; namedFiles: NamedFiles },
  evidence: (source: Source, label: string) => Evidence | undefined,
): Map<Source, string> {
  const remembered = pathsByName(namedFiles);
  const labels = new Map<Source, string>();
  const keys = new Map([...usual.keys()].map((source) => [source, pathKey(source)]));
  const claims = new Map<string, string | undefined>();
  const byKey = new Map<string | undefined, string>();
  const isOpen = (source: Source, label: string): boolean =>
    (claims.get(label) ?? keys.get(source)) === keys.get(source);
  const isLongEnough = (source: Source, label: string): boolean => label.length >= (usual.get(source) as string).length;

  const isTheirs: ((source: Source, label: string) => boolean | undefined)[] = [
    (source, label) => remembered.get(digest(label)) === keys.get(source),
    (source, label) => evidence(source, label)?.hasSamePing,
    (source, label) =>
      !remembered.has(digest(label)) &&
      isLongEnough(source, label) &&
      isOpen(source, label) &&
      !evidence(source, label)?.isBusy,
  ];
  for (const test of isTheirs) {
    for (const source of usual.keys()) {
      const label = labels.has(source)
        ? undefined
        : possibleLabels(source).findLast((name) => objects.has(name) && test(source, name));
      if (label === undefined) continue;
      labels.set(source, label);
      claims.set(label, keys.get(source));
      byKey.set(keys.get(source), label);
    }
  }

  const stems = new Set([...objects].map((object) => object.slice(object.lastIndexOf('/') + 1)));
  for (const [source, label] of usual) {
    if (labels.has(source)) continue;
    const [stem, ...longer] = possibleLabels(source);
    const isFree = (name: string): boolean => isLongEnough(source, name) && !objects.has(name) && isOpen(source, name);
    const fresh = stems.has(stem)
      ? (byKey.get(keys.get(source)) ?? longer.find(isFree) ?? `${label}-${keys.get(source)}`)
      : label;
    labels.set(source, fresh);
    claims.set(fresh, keys.get(source));
  }
  return labels;
}

/** `earlier`, with the objects that were named after `sources`. The oldest are forgotten first. */
export function withNamedFiles(
  earlier: NamedFiles,
  sources: Iterable<Source>,
  labels: Map<Source, string>,
): NamedFiles {
  const paths = pathsByName(earlier);
  for (const source of sources) {
    const name = digest(labels.get(source) as string);
    paths.delete(name);
    paths.set(name, pathKey(source));
  }
  return [...paths].slice(-MAX_OBJECTS).flat().join('');
}
