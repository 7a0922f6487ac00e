import crc32 from 'crc-32';
import { Readable, type Writable } from 'node:stream';
import type { Channel } from './channel.ts';
import type { AddArtifactsRequest } from './generated/spark/connect/AddArtifactsRequest.ts';
import type { AddArtifactsResponse__Output } from './generated/spark/connect/AddArtifactsResponse.ts';
import { SparkError } from './spark-error.ts';

const CHUNK_BYTES = 1 << 20;

/** Sends one artifact, such as `files/name`, and checks that it arrived undamaged. */
export async function sendArtifact(channel: Channel, name: string, bytes: Uint8Array): Promise<void> {
  const answer = await channel.call<AddArtifactsResponse__Output>((done) =>
    Readable.from(requests(channel, name, bytes)).pipe(channel.stub.AddArtifacts(channel.metadata, done) as Writable),
  );
  if (answer.artifacts?.length !== 1 || !answer.artifacts[0].isCrcSuccessful) {
    throw new SparkError(`${name} was damaged on its way to Spark. Run the command again.`, 'ARTIFACT_CRC');
  }
}

function* requests({ caller }: Channel, name: string, bytes: Uint8Array): Generator<AddArtifactsRequest> {
  const numChunks = Math.max(1, Math.ceil(bytes.length / CHUNK_BYTES));
  for (let i = 0; i < numChunks; i++) {
    const data = bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES);
    const chunk = { data, crc: crc32.buf(data) >>> 0 };
    if (numChunks === 1) yield { ...caller, batch: { artifacts: [{ name, data: chunk }] } };
    else if (i === 0)
      yield { ...caller, beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } };
    else yield { ...caller, chunk };
  }
}
