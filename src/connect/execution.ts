import type { ClientReadableStream } from '@grpc/grpc-js';
import { randomUUID } from 'node:crypto';
import type { Channel } from './channel.ts';
import type { ExecutePlanResponse__Output as Response } from './generated/spark/connect/ExecutePlanResponse.ts';
import type { Plan } from './generated/spark/connect/Plan.ts';
import type { ReleaseExecuteRequest } from './generated/spark/connect/ReleaseExecuteRequest.ts';
import { isServiceError } from './spark-error.ts';

/** The server keeps what it sent until it is released; one release after this much is enough. */
const RELEASE_EVERY_BYTES = 4 << 20;

/**
 * Runs a plan and yields each response once. Only `ResultComplete` ends a query: a stream that
 * the server closes or the network cuts is picked up after the last response seen.
 */
export async function* execute(channel: Channel, plan: Plan): AsyncGenerator<Response> {
  const { stub, metadata, caller } = channel;
  const operationId = randomUUID();
  const release = (what: ReleaseExecuteRequest): Promise<unknown> =>
    channel.tryCall((options, done) =>
      stub.ReleaseExecute({ ...caller, operationId, ...what }, metadata, options, done),
    );
  const requestOptions = [{ reattachOptions: { reattachable: true } }];
  let sent = false;
  let lastResponseId: string | undefined;
  let unreleasedBytes = 0;
  let pause = channel.pauses();
  let stream: ClientReadableStream<Response> | undefined;
  try {
    for (let complete = false; !complete;) {
      const reattaching: boolean = sent;
      stream = reattaching
        ? stub.ReattachExecute({ ...caller, operationId, lastResponseId }, metadata)
        : stub.ExecutePlan({ ...caller, operationId, plan, requestOptions }, metadata);
      sent = true;
      stream.on('error', () => {}); // Read below; a cancelled stream reports once more after the loop has left.
      try {
        for await (const response of stream as AsyncIterable<Response>) {
          yield channel.accept(response);
          lastResponseId = response.responseId;
          complete ||= Boolean(response.resultComplete);
          pause = channel.pauses();
          unreleasedBytes += response.arrowBatch?.data?.length ?? 0;
          if (unreleasedBytes >= RELEASE_EVERY_BYTES) {
            unreleasedBytes = 0;
            void release({ releaseUntil: { responseId: lastResponseId } });
          }
        }
      } catch (error) {
        const neverArrived =
          reattaching &&
          !lastResponseId &&
          isServiceError(error) &&
          /(OPERATION|SESSION)_NOT_FOUND/.test(error.details);
        if (neverArrived) sent = false;
        else if (!complete) await pause(error);
      }
    }
  } finally {
    stream?.cancel();
    await release({ releaseAll: {} });
  }
}
