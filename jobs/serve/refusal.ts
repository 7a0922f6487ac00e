/** What one request may hold. */
export const MOST = {
  getPings: 10_000,
  /** The address with the headers. */
  headBytes: 2 ** 19,
  postPings: 100_000,
  bodyBytes: 16 * 2 ** 20,
  /** For the request to arrive. */
  seconds: 60,
};

/** OSRM's codes, then ours, with their HTTP statuses. */
const STATUSES = {
  InvalidUrl: 400,
  InvalidService: 400,
  InvalidVersion: 400,
  InvalidOptions: 400,
  InvalidQuery: 400,
  InvalidValue: 400,
  NoSegment: 400,
  NoMatch: 400,
  TooBig: 400,
  Unauthorized: 401,
  Forbidden: 403,
  TooManyRequests: 429,
  InternalError: 500,
  Timeout: 503,
};

export interface Reply<Body = string | Uint8Array> {
  status: number;
  /** JSON. */
  body: Body;
}

/** A request that gets no match. Its message never holds a position. */
export class Refusal extends Error {
  constructor(
    readonly code: keyof typeof STATUSES,
    message: string,
  ) {
    super(message);
  }

  get reply(): Reply<string> {
    return { status: STATUSES[this.code], body: JSON.stringify({ code: this.code, message: this.message }) };
  }
}

export function tooManyPings(count: number, most: number, advice: string): Refusal {
  const [given, limit] = [count, most].map((number) => number.toLocaleString('en-US'));
  return new Refusal('TooBig', `The trace has ${given} coordinates, past the limit of ${limit}. ${advice}`);
}
