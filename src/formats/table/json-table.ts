// Finds the records in JSON, however deep their list lies, and gives each the fields of the objects around it.
import { isJsonLines, type IsList, isObject, type JsonItem, LIST_MEMBER, readJsonItems, tryParse } from '../json.ts';
import { nameKey } from '../records/column-names.ts';
import { GEOMETRY, LATITUDE, LONGITUDE } from '../records/fields.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import { contentHead, type Text } from '../text.ts';
import type { IsKnownName } from './dialect.ts';
import { isNested, objectTable, reach } from './objects.ts';
import type { Table } from './table.ts';

type JsonObject = Record<string, unknown>;

/** The members that lead from an object to a list; `EACH` for all members of an object that is keyed by ids. */
type Step = string[];
const EACH = '*';

const SNIFFED_CHARS = 2 ** 20;
const SNIFFED_RECORDS = 200;
const MAX_SNIFFED_DEPTH = 50;
const MAX_STEPS = 4;
/** A date, a time, or one of Firebase's keys. */
const KEY_OF_A_MOMENT = /^(\d{4}-\d\d-\d\d|\d\d?:\d\d:\d\d$|1\d{9}(\d{3})?$|-.{19}$)/;
const POSITION_NAMES = new Set(
  ['geometry', 'y', 'x', 'point', 'location', ...[LATITUDE, LONGITUDE, GEOMETRY].flatMap(({ names }) => names)].map(
    nameKey,
  ),
);

export async function openJson(source: Source, text: Text, isKnown: IsKnownName): Promise<Table> {
  const inLines = isJsonLines(source, text);
  const { roots, isWhole } = await firstValues(text, inLines);
  const isDocument = !inLines && !contentHead(text).startsWith('[');
  const best = bestSteps(roots, isKnown, isDocument);
  // Where the start of a document does not show its records, they are under one of the usual members.
  const isBlind = isDocument && (roots.length === 0 || (!isWhole && isKnown('lat') && !best.hasPosition));
  const steps = isBlind ? [] : best.steps;
  // The outermost list is streamed, so that it may be of any length.
  const streamed = isDocument && !steps[0]?.includes(EACH) ? steps[0] : undefined;
  const isList: IsList = (member, depth) =>
    isBlind ? depth === 1 && LIST_MEMBER.test(member) : depth === streamed?.length && member === streamed[depth - 1];

  async function* read(tally: Tally): AsyncGenerator<JsonItem[]> {
    for await (const items of readJsonItems(source, text, tally, isList)) {
      yield steps.length === 0
        ? items
        : items.flatMap(({ value, line, around }) => {
            // A document's own id is that of a response or a recording.
            const records = around ? unnest(value, steps.slice(1), without(around, 'id')) : unnest(value, steps, {});
            return records.map((record) => ({ ...record, line }));
          });
    }
  }
  const place = steps.length > 0 ? `, the records in ${steps.flat().join('.').replace(/\p{C}/gu, '?')}` : '';
  return objectTable(source.name, () => `${inLines ? 'JSON Lines' : 'JSON'}, ${text.encoding}${place}`, read);
}

/** Whether the records of these JSON Lines lie in lists within them. */
export const hasNestedRecords = (lines: string[], isKnown: IsKnownName): boolean =>
  bestSteps(
    lines
      .slice(0, SNIFFED_RECORDS)
      .map((line) => tryParse(line, 'JSON Lines'))
      .filter(isObject),
    isKnown,
    false,
  ).steps.length > 0;

const without = ({ ...object }: JsonObject, member: string): JsonObject => (delete object[member], object);

function membersAt(value: JsonObject, step: Step): [id: string | undefined, member: unknown][] {
  if (step.at(-1) !== EACH) return [[undefined, reach(value, step)]];
  const keyed = reach(value, step.slice(0, -1));
  return isObject(keyed) ? Object.entries(keyed) : [];
}

function unnest(value: JsonObject, steps: Step[], around: JsonObject): Omit<JsonItem, 'line'>[] {
  if (steps.length === 0) return [{ value, around }];
  const [step] = steps;
  const isKeyed = step.at(-1) === EACH;
  const outer = { ...around, ...(!isKeyed ? value : step.length > 1 ? without(value, step[0]) : {}) };
  return membersAt(value, step).flatMap(([id, member]) => {
    const withId = id === undefined || KEY_OF_A_MOMENT.test(id) ? outer : { ...outer, id };
    return [member].flat().flatMap((record) => (isObject(record) ? unnest(record, steps.slice(1), withId) : []));
  });
}

/** Only the shape counts here, so commas before a bracket may go even from within texts. */
const parseLoosely = (json: string): unknown => tryParse(json) ?? tryParse(json.replace(/,(?=\s*[\]}])/g, ''));

/** The outermost objects at the start of the text. One that is cut off is closed after its last whole member. */
async function firstValues(text: Text, inLines: boolean): Promise<{ roots: JsonObject[]; isWhole: boolean }> {
  let start = '';
  for await (const chunk of text.chunks()) if ((start += chunk).length >= SNIFFED_CHARS) break;
  const values: unknown[] = [];
  const closers: string[] = [];
  let [from, whole, wholeDepth, inString] = [0, 0, 0, false];
  let closersAtWhole = '';
  for (let at = 0; at < start.length && values.length < SNIFFED_RECORDS; at++) {
    const character = start[at];
    if (inLines && character === '\n') [closers.length, inString] = [0, false];
    else if (inString) {
      if (character === '\\') at++;
      else inString = character !== '"';
    } else if (character === '"') inString = true;
    else if (character === '{' || character === '[') {
      if (closers.push(character === '{' ? '}' : ']') === 1) from = at;
      if (closers.length > MAX_SNIFFED_DEPTH) break;
    } else if ((character === '}' || character === ']') && closers.pop()) {
      if (closers.length === 0) values.push(parseLoosely(start.slice(from, at + 1)));
      [whole, wholeDepth, closersAtWhole] = [at + 1, closers.length, closers.toReversed().join('')];
    }
  }
  if (wholeDepth > 0) values.push(parseLoosely(start.slice(from, whole) + closersAtWhole));
  return { roots: values.flat().filter(isObject).slice(0, SNIFFED_RECORDS), isWhole: closers.length === 0 };
}

/** The way to the objects whose fields fit best. Outer objects that have a position are records themselves. */
function bestSteps(
  roots: JsonObject[],
  isKnown: IsKnownName,
  isDocument: boolean,
): { steps: Step[]; hasPosition: boolean } {
  let best = { steps: [] as Step[], score: -1, hasPosition: false };
  const visit = (records: JsonObject[], steps: Step[]): void => {
    const { fields, lists } = shapeOf(records);
    const known = new Set(fields.flatMap((path) => knownName(path, steps, isKnown) ?? []));
    const positions = Math.min(2, [...known].filter((name) => POSITION_NAMES.has(name)).length);
    const isUsual = isDocument && steps.length === 1 && LIST_MEMBER.test(steps[0].at(-1) ?? '');
    // One document is seldom one record, so there a list wins over as good a set of fields.
    const isWrapper = isDocument && steps.length === 0 && [...lists.values()].some(({ members }) => members.length > 0);
    const score = 100 * positions + (isWrapper ? Math.min(known.size, 0.2) : known.size) + (isUsual ? 0.5 : 0);
    if (score > best.score) best = { steps, score, hasPosition: positions > 0 };
    if (steps.length === MAX_STEPS || (positions === 2 && !isWrapper)) return;
    for (const { step, members } of lists.values()) if (members.length > 0) visit(members, [...steps, step]);
  };
  visit(roots, []);
  if (!isDocument || best.hasPosition) return best;
  // A document with an empty list and little else is a day without records.
  const empty = [...shapeOf(roots).lists.values()]
    .filter(({ members }) => members.length === 0)
    .map(({ step }) => step);
  const usual = empty.find((step) => LIST_MEMBER.test(step[step.length - 1]));
  const step = best.score < 2 ? (usual ?? empty[0]) : best.steps.length === 0 ? usual : undefined;
  return step ? { steps: [step], hasPosition: false } : best;
}

/** `latitudeE7` and `gps_lat` count as `lat`. */
function knownName(path: string[], steps: Step[], isKnown: IsKnownName): string | undefined {
  const leaf = path[path.length - 1];
  const word = /(?:^|_|(?=L))(lat|lon|lng)(?:itude|gitude)?(?:_?e[67])?$/i.exec(leaf)?.[1];
  const name = [word, leaf, path.join('.'), [...steps.flat(), ...path].join('.')].find((name) => name && isKnown(name));
  return name && nameKey(name);
}

/** The paths of the plain fields that the records have, and their lists of objects. */
function shapeOf(records: JsonObject[]): {
  fields: string[][];
  lists: Map<string, { step: Step; members: JsonObject[] }>;
} {
  const fields = new Map<string, string[]>();
  const lists = new Map<string, { step: Step; members: JsonObject[] }>();
  const addList = (step: Step, members: unknown[]): void => {
    const list = lists.get(step.join('.')) ?? { step, members: [] };
    for (const member of members)
      if (isObject(member) && list.members.length < SNIFFED_RECORDS) list.members.push(member);
    if (lists.size < SNIFFED_RECORDS) lists.set(step.join('.'), list);
  };
  const walk = (object: JsonObject, parents: string[]): void => {
    if (isKeyedById(object)) return addList([...parents, EACH], Object.values(object).flat());
    for (const [key, member] of Object.entries(object)) {
      const path = [...parents, key];
      if (isNested(member)) walk(member, path);
      else if (Array.isArray(member) && (member.length === 0 || member.some(isObject))) addList(path, member);
      else if (fields.size < 10 * SNIFFED_RECORDS) fields.set(path.join('.'), path);
    }
  };
  for (const record of records) walk(record, []);
  return { fields: [...fields.values()], lists };
}

/** `{ "A": [...], "B": [...] }`: all members are lists of objects with the same fields, or many are such objects. */
function isKeyedById(object: JsonObject): boolean {
  const [keys, members] = [Object.keys(object), Object.values(object)];
  const areLists = members.every(Array.isArray);
  const firsts = members.flatMap((member) => (areLists ? (member as unknown[]).slice(0, 1) : [member]));
  if (firsts.length < 2 || !firsts.every(isObject) || keys.some((key) => LIST_MEMBER.test(key))) return false;
  const shapes = new Set(firsts.map((first) => Object.keys(first).sort().join()));
  return shapes.size <= Math.max(1, firsts.length / 4) && (areLists || keys.every((key) => /\d|^[A-Z]+$|^-/.test(key)));
}
