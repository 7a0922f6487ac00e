import type { ServiceError } from '@grpc/grpc-js';
import crc32 from 'crc-32';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { Readable, type Writable } from 'node:stream';
import type { Channel } from './channel.ts';
import type { AddArtifactsRequest } from './generated/spark/connect/AddArtifactsRequest.ts';
import type { AddArtifactsResponse__Output } from './generated/spark/connect/AddArtifactsResponse.ts';
import { SparkError } from './spark-error.ts';

const CHUNK_BYTES = 1 << 20;

/** Bytes, or a file of any size, which is streamed. */
export type ArtifactContent = Uint8Array | { file: string };

/** Sends one artifact, such as `files/name`, and checks that it arrived undamaged. */
export async function sendArtifact(channel: Channel, name: string, content: ArtifactContent): Promise<void> {
  const answer = await channel.call<AddArtifactsResponse__Output>((done) =>
    Readable.from(requests(channel, name, content))
      .on('error', (error) => done(error as ServiceError))
      .pipe(channel.stub.AddArtifacts(channel.metadata, done) as Writable),
  );
  if (answer.artifacts?.length !== 1 || !answer.artifacts[0].isCrcSuccessful) {
    throw new SparkError(`${name} was damaged on its way to Spark. Run the command again.`, 'ARTIFACT_CRC');
  }
}

function* requests({ caller }: Channel, name: string, content: ArtifactContent): Generator<AddArtifactsRequest> {
  const totalBytes = 'file' in content ? statSync(content.file).size : content.length;
  const numChunks = Math.max(1, Math.ceil(totalBytes / CHUNK_BYTES));
  for (let i = 0; i < numChunks; i++) {
    const data = chunkAt(content, i * CHUNK_BYTES);
    const chunk = { data, crc: crc32.buf(data) >>> 0 };
    if (numChunks === 1) yield { ...caller, batch: { artifacts: [{ name, data: chunk }] } };
    else if (i === 0) yield { ...caller, beginChunk: { name, totalBytes, numChunks, initialChunk: chunk } };
    else yield { ...caller, chunk };
  }
}

function chunkAt(content: ArtifactContent, position: number): Uint8Array {
  if (!('file' in content)) return content.subarray(position, position + CHUNK_BYTES);
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const descriptor = openSync(content.file, 'r');
  try {
    return chunk.subarray(0, readSync(descriptor, chunk, { position }));
  } finally {
    closeSync(descriptor);
  }
}
