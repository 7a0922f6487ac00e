import { rowFeatures } from './features.ts';
import { type Batches, plainRows } from './values.ts';

const CHUNK_CHARS = 1 << 18;

/** Joins short texts into chunks that are worth a write, yet small however long the rows of a batch are. */
export async function* inChunks<Item>(
  batches: AsyncIterable<Item>,
  texts: (batch: Item) => Iterable<string>,
): AsyncGenerator<string> {
  let chunk = '';
  for await (const batch of batches) {
    for (const text of texts(batch)) {
      chunk += text;
      if (chunk.length < CHUNK_CHARS) continue;
      yield chunk;
      chunk = '';
    }
  }
  yield chunk;
}

export function jsonLinesChunks(batches: Batches): AsyncGenerator<string> {
  return inChunks(batches, function* (batch) {
    for (const row of plainRows(batch)) yield `${JSON.stringify(row)}\n`;
  });
}

/** A FeatureCollection with a feature on each line. */
export async function* geoJsonChunks(batches: Batches): AsyncGenerator<string> {
  yield '{"type":"FeatureCollection","features":[';
  let separator = '\n';
  yield* inChunks(batches, function* (batch) {
    for (const { properties, geometry, geometryJson = JSON.stringify(geometry) } of rowFeatures(batch)) {
      yield `${separator}{"type":"Feature","properties":${JSON.stringify(properties)},"geometry":${geometryJson}}`;
      separator = ',\n';
    }
  });
  yield '\n]}\n';
}
