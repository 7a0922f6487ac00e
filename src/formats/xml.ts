import { SaxesParser } from 'saxes';
import { InputError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';
import type { Source } from './source.ts';
import { openText } from './text.ts';

/** A character that Unicode never assigns. It stands in for a bare `&`, which many programs write and XML forbids. */
const AMPERSAND = '\uFDD0';

/** Element names come without their namespace prefix. Lines count from 1. */
export interface XmlHandler {
  open?(name: string, attributes: Record<string, string>, line: number): void;
  /** `text` is what the element holds after its last child, trimmed. */
  close?(name: string, text: string, parent: string | undefined): void;
}

/**
 * Streams a document through `handler`, and yields after each chunk so that the caller can pass on what it gathered.
 * Entities that a document declares are never expanded: using one is an error.
 */
export async function* scanXml(source: Source, handler: XmlHandler, encoding?: string): AsyncGenerator<void> {
  const parser = new SaxesParser();
  const path: string[] = [];
  let text = '';
  let charsSinceTag = 0;
  let skippedLines = 0;
  let hasBareAmpersands = false;
  const restored = (value: string): string => (hasBareAmpersands ? value.replaceAll(AMPERSAND, '&') : value);
  const line = (): number => parser.line + skippedLines;
  const place = (): string => `${source.name}:${line()}`;

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    const advice = cause.includes('entity') ? 'XML entities are not expanded.' : 'It may be truncated or corrupt.';
    throw new InputError(`${place()}: the XML is not well-formed (${cause}). ${advice}`);
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (path.push(name) > LIMITS.nesting) throw limitError(place(), 'the nesting of XML elements', LIMITS.nesting);
    text = '';
    charsSinceTag = 0;
    if (hasBareAmpersands) for (const key in tag.attributes) tag.attributes[key] = restored(tag.attributes[key]);
    handler.open?.(name, tag.attributes, line());
  });
  parser.on('closetag', () => {
    handler.close?.(path.pop() as string, restored(text.trim()), path.at(-1));
    if (!handler.close) path.pop();
    text = '';
    charsSinceTag = 0;
  });
  parser.on('text', (part) => (text += part));
  parser.on('cdata', (part) => (text += part));

  let started = false;
  let held = '';
  for await (let chunk of (await openText(source, encoding)).chunks()) {
    if (!started) {
      // Templates leave blank lines above the declaration, which strict XML forbids.
      const blank = chunk.slice(0, chunk.length - chunk.trimStart().length);
      skippedLines += blank.split('\n').length - 1;
      chunk = chunk.slice(blank.length);
      started = chunk !== '';
    }
    charsSinceTag += chunk.length;
    if (charsSinceTag > LIMITS.itemChars) throw limitError(place(), 'the length of one tag or text', LIMITS.itemChars);
    chunk = held + chunk;
    held = /&[#\w]*$/.exec(chunk.slice(-32))?.[0] ?? '';
    const whole = chunk.slice(0, chunk.length - held.length);
    const mended = whole.replace(/&(?!#?\w+;)/g, AMPERSAND);
    hasBareAmpersands ||= mended !== whole;
    parser.write(mended);
    yield;
  }
  parser.write(held).close();
}
