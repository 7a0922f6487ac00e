import { InputError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';
import type { Source } from './source.ts';
import type { Tally } from './tally.ts';
import { contentHead, type Text } from './text.ts';

export interface JsonItem {
  value: Record<string, unknown>;
  line: number;
}

/** Members under which documents keep their list of records. */
const LIST_MEMBER =
  /"(features|locations|data|points|positions|pings|track|records|results|rows|items|stations)"\s*:\s*$/i;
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
export function readJsonItems(source: Source, text: Text, tally: Tally): AsyncGenerator<JsonItem[]> {
  return isJsonLines(source, text) ? readLines(source.name, text, tally) : readDocument(source.name, text, tally);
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

function tryParse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

async function* readLines(name: string, text: Text, tally: Tally): AsyncGenerator<JsonItem[]> {
  let line = 0;
  let rest = '';
  const parse = (lines: string[]): JsonItem[] => {
    const items: JsonItem[] = [];
    for (const raw of lines) {
      line++;
      const json = (raw[0] === '\x1e' ? raw.slice(1) : raw).trim();
      if (json === '' || (json[0] !== '{' && /^(#|\/\/|```)/.test(json))) continue;
      if (json.length > 2 * LIMITS.nesting) new JsonSplitter(name, line, false).push(json);
      const value = tryParse(json.endsWith(',') ? json.slice(0, -1) : json);
      if (isObject(value)) items.push({ value, line });
      else tally.drop('not a JSON object', name, line);
    }
    return items;
  };
  for await (const chunk of text.chunks()) {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    if (lines[0].length > LIMITS.lineChars)
      throw limitError(`${name}:${line + 1}`, 'the line length', LIMITS.lineChars);
    rest = lines.pop() as string;
    yield parse(lines);
  }
  yield parse([rest]);
}

async function* readDocument(name: string, text: Text, tally: Tally): AsyncGenerator<JsonItem[]> {
  const splitter = new JsonSplitter(name, 1, true);
  for await (const chunk of text.chunks()) {
    const items: JsonItem[] = [];
    for (const { json, line } of splitter.push(chunk)) {
      const value = tryParse(json);
      if (value === undefined) throw new InputError(`${name}:${line}: the item that starts here is not valid JSON.`);
      if (isObject(value)) items.push({ value, line });
      else tally.drop('not a JSON object', name, line);
    }
    yield items;
  }
  if (splitter.unfinished) throw new InputError(`${name} ends in the middle of its JSON. It may be truncated.`);
}

const [NEWLINE, QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('\n"\\[]{}');

/** Finds where items start and end, and holds them to the limits. The native JSON.parse does the parsing. */
class JsonSplitter {
  private readonly name: string;
  private readonly findLists: boolean;
  private line: number;
  private depth = 0;
  private inString = false;
  private escaped = false;
  /** The depth at which items start: 0 until a list is found, and -1 from its end to the end of its document. */
  private itemDepth = 0;
  /** The part of the open item that earlier chunks held. */
  private held: string | undefined;
  private itemLine = 0;

  constructor(name: string, line: number, findLists: boolean) {
    this.name = name;
    this.line = line;
    this.findLists = findLists;
  }

  get unfinished(): boolean {
    return this.depth !== 0 || this.inString;
  }

  push(chunk: string): { json: string; line: number }[] {
    const items = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (code === NEWLINE) this.line++;
      if (this.inString) {
        this.inString = this.escaped || code !== QUOTE;
        this.escaped = !this.escaped && code === BACKSLASH;
      } else if (code === QUOTE) this.inString = true;
      else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        if (code === OPEN_ARRAY && this.opensList(chunk, start, at)) {
          this.itemDepth = this.depth + 1;
          this.held = undefined;
        } else if (this.depth === this.itemDepth) {
          [this.held, this.itemLine, start] = ['', this.line, at];
        }
        if (++this.depth > LIMITS.nesting) throw this.tooMuch('the nesting of JSON', LIMITS.nesting);
      } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
        if (--this.depth === this.itemDepth && this.held !== undefined) {
          items.push({ json: this.held + chunk.slice(start, at + 1), line: this.itemLine });
          this.held = undefined;
        } else if (this.depth < this.itemDepth || this.depth === 0) this.itemDepth = this.depth > 0 ? -1 : 0;
      }
    }
    if (this.held !== undefined) {
      this.held += chunk.slice(start);
      if (this.held.length > LIMITS.itemChars) throw this.tooMuch('the length of one JSON item', LIMITS.itemChars);
    }
    return items;
  }

  private opensList(chunk: string, start: number, at: number): boolean {
    if (!this.findLists || this.itemDepth !== 0 || this.depth > 1) return false;
    if (this.depth === 0) return true;
    const before = (this.held ?? '').slice(-64) + chunk.slice(Math.max(start, at - 64), at);
    return LIST_MEMBER.test(before) && !/^\s*[[\d-]/.test(chunk.slice(at + 1, at + 64));
  }

  private tooMuch(what: string, limit: number): InputError {
    return limitError(`${this.name}:${this.line}`, what, limit);
  }
}
