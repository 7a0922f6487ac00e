import { InputError } from '../errors.ts';
import { JsonSplitter } from './json-splitter.ts';
import { LIMITS } from './limits.ts';
import type { Source } from './source.ts';
import type { Tally } from './tally.ts';
import { contentHead, type Text, textLines } from './text.ts';

export interface JsonItem {
  value: Record<string, unknown>;
  line: number;
  /** The document that holds the item's list, with that list emptied. Of a long one, only what precedes the list. */
  around?: Record<string, unknown>;
}

/** Tells whether the list under a member, so many objects deep, holds the items. */
export type IsList = (member: string, depth: number) => boolean;

/** Members under which documents usually keep their records. */
export const LIST_MEMBER =
  /^(features|locations|data|points|positions|pings|track|records|results|rows|items|stations)$/i;
const LINE_EXTENSIONS = ['jsonl', 'ndjson', 'geojsonl', 'geojsons'];

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function isJsonLines(source: Source, text: Text): boolean {
  const head = contentHead(text);
  if (head.startsWith('[')) return false;
  return /^\{.*\}\s*\n\s*\{/.test(head) || (LINE_EXTENSIONS.includes(source.extension) && !/"features"\s*:/.test(head));
}

/**
 * Streams the objects of JSON Lines, of an array, or of the list inside a document such as a FeatureCollection.
 * A bad line of JSON Lines is tallied; a bad document is an error.
 */
export function readJsonItems(source: Source, text: Text, tally: Tally, isList: IsList): AsyncGenerator<JsonItem[]> {
  const { name } = source;
  return isJsonLines(source, text) ? readLines(name, text, tally) : readDocument(name, text, tally, isList);
}

const MAY_NEED_MENDING = /[:,[]\s*-?(\d{16}|NaN|Infinity)/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:\d[\d.eE+-]*|NaN|Infinity)/g;

/** JSON.parse, except that integers too long for a double stay as typed, and Python's NaN is read as text. */
export function parseJson(text: string): unknown {
  if (!MAY_NEED_MENDING.test(text)) return JSON.parse(text);
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (/^-?(\d{16,}$|[NI])/.test(token) ? `"${token}"` : token)),
  );
}

/** Undefined for text that is not JSON. With a place, it is first held to the limit on nesting. */
export function tryParse(text: string, name?: string, line = 1): unknown {
  if (name && text.length > 2 * LIMITS.nesting) new JsonSplitter(name, line).push(text);
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

async function* readLines(name: string, text: Text, tally: Tally): AsyncGenerator<JsonItem[]> {
  for await (const { texts, firstLine } of textLines(name, text)) {
    const items: JsonItem[] = [];
    texts.forEach((raw, index) => {
      const line = firstLine + index;
      const json = (raw[0] === '\x1e' ? raw.slice(1) : raw).trim();
      if (json === '' || (json[0] !== '{' && /^(#|\/\/|```)/.test(json))) return;
      const value = tryParse(json.endsWith(',') ? json.slice(0, -1) : json, name, line);
      if (isObject(value)) items.push({ value, line });
      else tally.drop('not a JSON object', name, line);
    });
    yield items;
  }
}

async function* readDocument(name: string, text: Text, tally: Tally, isList: IsList): AsyncGenerator<JsonItem[]> {
  const splitter = new JsonSplitter(name, 1, isList);
  let last: { json?: string; value?: Record<string, unknown> } = {};
  for await (const chunk of text.chunks()) {
    const items: JsonItem[] = [];
    for (const { json, line, around } of splitter.push(chunk)) {
      const value = tryParse(json);
      if (value === undefined) throw new InputError(`${name}:${line}: the item that starts here is not valid JSON.`);
      if (around !== last.json)
        last = { json: around, value: around ? ([tryParse(around)].find(isObject) ?? {}) : undefined };
      if (isObject(value)) items.push({ value, line, around: last.value });
      else tally.drop('not a JSON object', name, line);
    }
    if (items.length > 0) yield items;
  }
  if (splitter.unfinished) throw new InputError(`${name} ends in the middle of its JSON. It may be truncated.`);
}
