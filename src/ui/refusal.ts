/** A request that is not served. Fastify answers with its status, and the page shows its message. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}
