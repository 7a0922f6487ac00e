import { type ServiceError, status } from '@grpc/grpc-js';
import { TragittoError } from '../errors.ts';
import type { FetchErrorDetailsResponse__Output } from './generated/spark/connect/FetchErrorDetailsResponse.ts';
import { protocol } from './protocol.ts';

/** Spark refused or failed a request. */
export class SparkError extends TragittoError {
  override name = 'SparkError';

  constructor(
    message: string,
    /** Spark's name for the condition, such as `TABLE_OR_VIEW_NOT_FOUND`; empty where it gave none. */
    readonly condition: string = '',
    /** The server's causes and stack traces. */
    readonly serverTrace: string = '',
    /** The Java classes of the server's exception, the most specific first. */
    readonly classes: string = '',
  ) {
    super(message);
  }
}

/** The user stopped the job. */
export class Interrupted extends TragittoError {
  override name = 'Interrupted';

  constructor() {
    super('Interrupted.');
  }
}

export function isServiceError(error: unknown): error is ServiceError {
  return typeof error === 'object' && error !== null && 'code' in error && 'details' in error && 'metadata' in error;
}

/** What Spark attaches to a failed call: `errorId`, `errorClass`, `classes`. */
export function errorInfo(error: ServiceError): Record<string, string | undefined> {
  const [trailer] = error.metadata.get('grpc-status-details-bin');
  if (!Buffer.isBuffer(trailer)) return {};
  const { details } = protocol().lookupType('google.rpc.Status').decode(trailer) as unknown as {
    details: { typeUrl: string; value: Uint8Array }[];
  };
  const info = details.find((detail) => detail.typeUrl.endsWith('ErrorInfo'));
  return info ? (protocol().lookupType('google.rpc.ErrorInfo').decode(info.value).toJSON().metadata ?? {}) : {};
}

/** Turns a failed call into a sentence, keeping the Java side for those who ask. */
export function toSparkError(
  error: ServiceError,
  target: string,
  fetched?: FetchErrorDetailsResponse__Output,
): SparkError {
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
    return new SparkError(
      `Spark at ${target} refused the token, or wants one: set SPARK_CONNECT_AUTHENTICATE_TOKEN, or end the URL with /;token=….`,
      'UNAUTHENTICATED',
    );
  }
  if (error.code === status.UNAVAILABLE || error.code === status.DEADLINE_EXCEEDED) {
    const cause = /certificate|SSL|TLS/i.test(error.details) ? `TLS failed (${lastError(error.details)})` : 'no answer';
    return new SparkError(
      `Cannot reach Spark at ${target}: ${cause}. Check that it runs, and try again.`,
      'UNAVAILABLE',
    );
  }
  const info = errorInfo(error);
  const causes = fetched?.errors ?? [];
  const trace = causes.flatMap((cause) => [
    `${cause.errorTypeHierarchy?.[0]}: ${cause.message}`,
    ...(cause.stackTrace ?? []).map(
      (frame) => `    at ${frame.declaringClass}.${frame.methodName}:${frame.lineNumber}`,
    ),
  ]);
  // A failed task is wrapped in "Job aborted…" and "Task failed…": the innermost cause says why.
  const outer = causes[0]?.message ?? error.details;
  const wrapped = /^Job aborted|^\[TASK_WRITE_FAILED|^\[FAILED_READ_FILE/.test(outer);
  const message = (wrapped && causes.findLast((cause) => cause.message)?.message) || outer;
  const condition = info.errorClass ?? /^\[([A-Z_.]+)\]/.exec(outer)?.[1];
  const vanished = causes.some((cause) => cause.message?.includes('[FAILED_READ_FILE.FILE_NOT_EXIST]'));
  const hint = vanished ? ' If another job has replaced that table meanwhile, run this one again.' : '';
  return new SparkError(
    `Spark: ${withoutTrace(message)}${hint}`,
    condition,
    trace.join('\n') || error.details,
    info.classes,
  );
}

/** gRPC wraps the cause: "No connection established. Last error: Error: …. Resolution note: ". */
function lastError(details: string): string {
  return details.split('\n', 1)[0].replace(/^.*Last error: (Error: )?|\.? Resolution note.*$/g, '');
}

/** Cuts the stack frames, the SQL excerpt and the plan that Spark appends to its messages. */
function withoutTrace(message: string): string {
  const [head] = message.split(/\n\s*at [\w.$]+\(|\n+== |;\n|\n+JVM stacktrace/, 1);
  return head
    .replace(/ ?SQLSTATE: \w+/, '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 1000);
}
