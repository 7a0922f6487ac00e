import type { InputError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';

export interface JsonText {
  json: string;
  line: number;
  /** The document around the item's list. */
  around?: string;
}

const [NEWLINE, QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('\n"\\[]{}');
/** A list's items wait for the end of their document, which may say more about them, until they are this long. */
const WAITING_CHARS = 2 * 2 ** 20;
const NONE = -1;

/**
 * Finds where items start and end, and holds them to the limits. The native JSON.parse does the parsing.
 * The items are those of an outermost array, or of the lists that `isList` picks in an outermost object, or else that
 * object itself. Without `isList`, only the limits are checked.
 */
export class JsonSplitter {
  private readonly name: string;
  private readonly isList: ((member: string, depth: number) => boolean) | undefined;
  private line: number;
  private inString = false;
  private escaped = false;
  /** What closes each open bracket. */
  private readonly closers: number[] = [];
  /** The depth at which the items of the open list start. */
  private itemDepth = NONE;
  /** What earlier chunks held of the open item, and of the open document outside its lists. */
  private item = { json: '', line: 0 };
  private document = { json: '', line: 0, hasList: false };
  private waiting: JsonText[] = [];
  private waitingChars = 0;
  /** Set once a document is too long to wait for. */
  private opening: string | undefined;

  constructor(name: string, line: number, isList?: (member: string, depth: number) => boolean) {
    this.name = name;
    this.line = line;
    this.isList = isList;
  }

  get unfinished(): boolean {
    return this.closers.length > 0 || this.inString;
  }

  push(chunk: string): JsonText[] {
    const { closers } = this;
    const ready: JsonText[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (code === NEWLINE) this.line++;
      if (this.inString) {
        this.inString = this.escaped || code !== QUOTE;
        this.escaped = !this.escaped && code === BACKSLASH;
      } else if (code === QUOTE) this.inString = true;
      else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        const depth = closers.length;
        if (depth === 0) [this.document, start] = [{ json: '', line: this.line, hasList: false }, at];
        if (depth === this.itemDepth) [this.item, start] = [{ json: '', line: this.line }, at];
        else if (code === OPEN_ARRAY && this.itemDepth === NONE && this.opensList(chunk, start, at)) {
          this.document.json += chunk.slice(start, at + 1);
          this.document.hasList = true;
          this.itemDepth = depth + 1;
        }
        if (closers.push(code + 2) > LIMITS.nesting) throw this.tooMuch('the nesting of JSON', LIMITS.nesting);
      } else if ((code === CLOSE_OBJECT || code === CLOSE_ARRAY) && closers.pop()) {
        if (closers.length === this.itemDepth) this.endItem(chunk.slice(start, at + 1), ready);
        else if (closers.length < this.itemDepth) [this.itemDepth, start] = [NONE, at];
        if (closers.length === 0) this.endDocument(chunk.slice(start, at + 1), ready);
      }
    }
    const open = this.itemDepth === NONE ? this.document : closers.length > this.itemDepth ? this.item : undefined;
    if (open && closers.length > 0) {
      open.json += chunk.slice(start);
      if (open.json.length <= LIMITS.itemChars) return ready;
      // What follows the lists is not needed.
      if (open === this.document && this.document.hasList) open.json = '';
      else throw this.tooMuch('the length of one JSON item', LIMITS.itemChars);
    }
    return ready;
  }

  private opensList(chunk: string, start: number, at: number): boolean {
    if (!this.isList || this.closers.length === 0) return this.isList !== undefined;
    if (this.closers.includes(CLOSE_ARRAY) || /^\s*[[\d"-]/.test(chunk.slice(at + 1, at + 64))) return false;
    const before =
      (at - start < 200 ? this.document.json.slice(-200) : '') + chunk.slice(Math.max(start, at - 200), at);
    const member = /"([^"]*)"\s*:\s*$/.exec(before)?.[1];
    return member !== undefined && this.isList(member, this.closers.length);
  }

  private endItem(rest: string, ready: JsonText[]): void {
    const item = { json: this.item.json + rest, line: this.item.line, around: this.opening };
    if (this.opening !== undefined || this.itemDepth === 1) return void ready.push(item);
    this.waiting.push(item);
    if ((this.waitingChars += item.json.length) < WAITING_CHARS) return;
    this.opening = this.document.json + String.fromCharCode(...this.closers.toReversed());
    this.release(this.opening, ready);
  }

  private endDocument(rest: string, ready: JsonText[]): void {
    const { json, line, hasList } = this.document;
    if (hasList) this.release(json + rest, ready);
    else ready.push({ json: json + rest, line });
    this.opening = undefined;
  }

  private release(around: string, ready: JsonText[]): void {
    for (const item of this.waiting) ready.push({ ...item, around });
    [this.waiting, this.waitingChars] = [[], 0];
  }

  private tooMuch(what: string, limit: number): InputError {
    return limitError(`${this.name}:${this.line}`, what, limit);
  }
}
