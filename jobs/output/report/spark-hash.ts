const { imul } = Math;
const SEED = 42;

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Spark's `hash` of a text. It is Murmur3, but for the last bytes, each of which Spark takes as a word of its own. */
export function sparkHash(text: string): number {
  const bytes = Buffer.from(text);
  let hash = SEED;
  for (let at = 0; at < bytes.length;) {
    const isWord = at + 4 <= bytes.length;
    const word = isWord ? bytes.readInt32LE(at) : bytes.readInt8(at);
    hash = (imul(rotated(hash ^ imul(rotated(imul(word, 0xcc9e2d51), 15), 0x1b873593), 13), 5) + 0xe6546b64) | 0;
    at += isWord ? 4 : 1;
  }
  hash ^= bytes.length;
  hash = imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
