import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { ReadingError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';
import { readHead, type Source } from './source.ts';

export interface Text {
  /** As far as the file has been read: a byte that is not UTF-8 may come late. */
  readonly encoding: string;
  /** Whether bytes that are not UTF-8 were met, and taken for Windows-1252 without being told. */
  readonly isGuessed: boolean;
  /** The first few thousand characters. */
  head: string;
  /** The whole text, without its byte-order mark and with every line end as `\n`. */
  chunks(): AsyncGenerator<string>;
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const PIECE_BYTES = 64 * 1024;
const HEAD_BYTES = 16 * 1024;
const XML_ENCODING = /^<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)["']/;

/** Decodes by the file's mark, else by `stated` or an XML declaration, else as UTF-8 with Windows-1252 for the rest. */
export async function openText(source: Source, stated?: string): Promise<Text> {
  const head = await readHead(source, HEAD_BYTES);
  const declared = XML_ENCODING.exec(head.toString('latin1'))?.[1];
  // A declaration that could be read as ASCII is wrong about UTF-16, as .NET often writes it.
  const fixed = markedEncoding(head) ?? stated ?? (declared && !/^utf/i.test(declared) ? declared : undefined);
  if (fixed && !iconv.encodingExists(fixed)) {
    throw new ReadingError(
      `${source.name}: the encoding ${fixed} is unknown. Give one such as --encoding windows-1251.`,
    );
  }
  let encoding = fixed ?? 'UTF-8';
  const onStrayBytes = (bytes: Buffer): void => {
    encoding = 'Windows-1252';
    if (fixed || !isAnotherScript(bytes)) return;
    throw new ReadingError(
      `${source.name} is neither UTF-8 nor Western European text. Name its encoding, as in --encoding windows-1251 or --encoding gbk.`,
    );
  };
  const decoder = (): Decoder => (fixed && fixed !== 'UTF-8' ? iconv.getDecoder(fixed) : tolerantUtf8(onStrayBytes));

  async function* chunks(): AsyncGenerator<string> {
    const decode = decoder();
    let atStart = true;
    let afterReturn = false;
    for await (const bytes of inPieces(source.bytes())) {
      let text = decode.write(bytes);
      if (text === '') continue;
      if (atStart ? text[0] === '\uFEFF' : afterReturn && text[0] === '\n') text = text.slice(1);
      atStart = false;
      afterReturn = text.endsWith('\r');
      yield unixLines(text);
    }
    const rest = decode.end();
    if (rest) yield rest;
  }

  return {
    get encoding() {
      return encoding;
    },
    get isGuessed() {
      return !fixed && encoding !== 'UTF-8';
    },
    head: unixLines(decoder().write(head)).replace(/^\uFEFF/, ''),
    chunks,
  };
}

/** V8 gives a string of over 128 KiB pages of its own, which takes longer than decoding it. */
async function* inPieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
  }
}

/** The text in batches of whole lines. Lines count from 1. */
export async function* textLines(name: string, text: Text): AsyncGenerator<{ texts: string[]; firstLine: number }> {
  let [firstLine, rest] = [1, ''];
  for await (const chunk of text.chunks()) {
    const texts = chunk.split('\n');
    texts[0] = rest + texts[0];
    if (texts[0].length > LIMITS.lineChars)
      throw limitError(`${name}:${firstLine}`, 'the line length', LIMITS.lineChars);
    rest = texts.pop() as string;
    yield { texts, firstLine };
    firstLine += texts.length;
  }
  yield { texts: [rest], firstLine };
}

/** The head without the comments or the code fence that came along when it was copied. */
export const contentHead = ({ head }: Text): string => head.replace(/^(\s*(#|\/\/|```).*\n)*/, '').trimStart();

const unixLines = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'UTF-8';
  if (start === 'fffe0000') return 'UTF-32LE';
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return 'UTF-16LE';
  if (/^(feff|00(?!00)..00(?!00)..)/.test(start)) return 'UTF-16BE';
  return undefined;
}

/** Western accents stand alone or in pairs among ASCII letters; other scripts make whole words of high bytes. */
function isAnotherScript(bytes: Buffer): boolean {
  if (bytes.includes(0)) return false;
  const runs = bytes.toString('latin1').match(/(?:[\x80-\xff][@-~]?)+/g) ?? [];
  const stray = runs.filter((run) => !isUtf8(Buffer.from(run, 'latin1')));
  return stray.filter((run) => run.replace(/[@-~]/g, '').length >= 4).length > stray.length / 3;
}

const sequenceLength = (lead: number): number => (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1);

const WINDOWS_1252 = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'windows-1252');

/** Windows-1252 text is next to never valid UTF-8, so one decoder serves both, and files that mix them. */
function tolerantUtf8(onStrayBytes: (bytes: Buffer) => void): Decoder {
  let held: Buffer = Buffer.alloc(0);
  const decode = (bytes: Buffer): string => {
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (isUtf8(bytes)) return bytes.toString();
    onStrayBytes(bytes);
    let text = '';
    let start = 0;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] < 0x80) continue;
      const length = sequenceLength(bytes[at]);
      if (isUtf8(bytes.subarray(at, at + length))) at += length - 1;
      else {
        text += bytes.toString('utf8', start, at) + WINDOWS_1252[bytes[at]];
        start = at + 1;
      }
    }
    return text + bytes.toString('utf8', start);
  };
  return {
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      let end = bytes.length;
      for (let back = 1; back <= Math.min(3, bytes.length); back++) {
        if (bytes[bytes.length - back] < 0x80) break;
        if (sequenceLength(bytes[bytes.length - back]) > back) end = bytes.length - back;
      }
      held = bytes.subarray(end);
      return decode(bytes.subarray(0, end));
    },
    end: () => decode(held),
  };
}
