// An object that is named after its file keeps that name in a table, whatever is imported with it later.
import { createHash } from 'node:crypto';
import type { Source } from '../source.ts';
import { ownerPath } from './labels.ts';

/** By object, a digest of the path of the file that it is named after. It is kept with the table. */
export type NamedFiles = Record<string, string>;

const MAX_NAMED_FILES = 2000;
/** A folder for each day holds the same objects on other days. */
const DATE_FOLDERS = /\/(\w+=)?(19|20)\d\d(([-_./]|\/\w+=)?[01]\d)(([-_./]|\/\w+=)?[0-3]\d)?(?=\/)/g;

const pathKey = (source: Source): string =>
  createHash('sha256').update(ownerPath(source).join('/').replace(DATE_FOLDERS, '')).digest('base64url').slice(0, 8);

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
  const labels = new Map<Source, string>();
  const keys = new Map([...usual.keys()].map((source) => [source, pathKey(source)]));
  const claims = new Map<string, string | undefined>();
  const byKey = new Map<string | undefined, string>();
  const isOpen = (source: Source, label: string): boolean =>
    (claims.get(label) ?? keys.get(source)) === keys.get(source);
  const isLongEnough = (source: Source, label: string): boolean => label.length >= (usual.get(source) as string).length;

  const isTheirs: ((source: Source, label: string) => boolean | undefined)[] = [
    (source, label) => namedFiles[label] === keys.get(source),
    (source, label) => evidence(source, label)?.hasSamePing,
    (source, label) =>
      !Object.hasOwn(namedFiles, label) &&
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
  const added = [...sources].map((source) => [labels.get(source) as string, pathKey(source)] as const);
  return Object.fromEntries([...new Map([...Object.entries(earlier), ...added])].slice(-MAX_NAMED_FILES));
}
