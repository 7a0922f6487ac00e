// The HTTP side: who may ask, how much may wait, and which task a request is.
import type { Socket } from 'node:net';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { createServer, isLoopback, isToken } from '../../src/http/server.ts';
import { MOST, Refusal, type Reply } from './refusal.ts';
import type { Task } from './worker.ts';

const JSON_TYPE = 'application/json; charset=UTF-8';
/** Bodies that wait are in memory, so each takes a place in the queue for so many of its bytes. */
const BYTES_A_PLACE = 2 ** 19;
const USAGE = 'Expected GET /match/v1/PROFILE/COORDINATES, or POST /match/v1/PROFILE.';
const PATH = /^\/([^/?]+)\/v(\d+)\/[^/?]+(?:\/|$|(?=\?))/;

export interface AppOptions {
  token?: string;
  /** How many requests may wait or be matched at once. */
  queue: number;
  run(task: Task): Promise<Reply>;
  note(text: string): void;
}

/** A request that has been let in. */
interface Ticket {
  /** What follows the profile in its address. */
  rest: string;
  places: number;
  isRunning: boolean;
}

export async function createApp({ token, queue, run, note }: AppOptions): Promise<FastifyInstance> {
  const app = await createServer({
    http: { maxHeaderSize: MOST.headBytes },
    bodyLimit: MOST.bodyBytes,
    requestTimeout: 1000 * MOST.seconds,
    // OSRM's addresses are not made for a router: a polyline may hold a question mark.
    rewriteUrl: () => '/',
    clientErrorHandler: refuseUnreadable,
  });
  const tickets = new WeakMap<FastifyRequest, Ticket>();
  let taken = 0;
  const giveBack = (ticket: Ticket): void => {
    taken -= ticket.places;
    ticket.places = 0;
  };

  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'string' }, (_, body, done) => done(null, body));
  app.addHook('onRequest', (request, reply, done) => {
    allowPages(request, reply, token);
    if (request.method === 'OPTIONS') return void reply.code(204).send();
    const rest = restOf(request.method, admittedPath(request, token));
    const places = request.method === 'POST' ? Math.min(queue, placesFor(request)) : 1;
    if (taken + places > queue) {
      reply.header('retry-after', 1);
      throw new Refusal('TooManyRequests', 'The server is full. Try again in a moment.');
    }
    const ticket = { rest, places, isRunning: false };
    tickets.set(request, ticket);
    taken += places;
    // A task keeps its place when its client hangs up, or the queue could grow without end.
    if (request.method === 'POST') reply.raw.once('close', () => ticket.isRunning || giveBack(ticket));
    done();
  });
  app.all('/', async (request, reply) => {
    const ticket = tickets.get(request)!;
    ticket.isRunning = true;
    try {
      const task = request.method === 'POST' ? { body: (request.body as string) ?? '' } : { address: ticket.rest };
      return send(reply, await run(task));
    } finally {
      giveBack(ticket);
    }
  });
  app.setErrorHandler((error: Error & { statusCode?: number }, _, reply) => {
    if (error instanceof Refusal) return send(reply, error.reply);
    if (error.statusCode === 413) return send(reply, bodyTooBig().reply);
    if (error.statusCode && error.statusCode < 500) {
      return send(reply, new Refusal('InvalidQuery', 'The body cannot be read as UTF-8 of its stated length.').reply);
    }
    note(`A request failed: ${error.message}`);
    return send(reply, new Refusal('InternalError', 'The matcher failed on this trace.').reply);
  });
  return app;
}

function send(reply: FastifyReply, { status, body }: Reply): FastifyReply {
  return reply.code(status).header('content-type', JSON_TYPE).send(body);
}

const hostOf = (authority: string): string => authority.replace(/:\d*$/, '');

/** Web pages may call the server if they need its token to, or else if they are on this machine. */
function allowPages({ headers: { origin } }: FastifyRequest, reply: FastifyReply, token?: string): void {
  if (!origin || !(token || isLoopback(hostOf(origin.replace(/^https?:\/\//, ''))))) return;
  reply.headers({
    'access-control-allow-origin': origin,
    'access-control-allow-headers': 'authorization, content-type',
    vary: 'origin',
  });
}

/** The address without the token. */
function admittedPath({ originalUrl: path, headers }: FastifyRequest, token?: string): string {
  if (token === undefined) {
    // Another name can be a web page's, which its owner has pointed at this machine.
    if (headers.host === undefined || isLoopback(hostOf(headers.host))) return path;
    throw new Refusal('Forbidden', 'Without --token, this server answers only to localhost and loopback addresses.');
  }
  const [first] = /^\/[^/?]*/.exec(path) ?? [''];
  if (isToken(first.slice(1), token)) return path.slice(first.length);
  if (isToken(/^Bearer (.*)$/i.exec(headers.authorization ?? '')?.[1], token)) return path;
  throw new Refusal('Unauthorized', 'Give the token as the first part of the path, or as Authorization: Bearer TOKEN.');
}

function restOf(method: string, given: string): string {
  // A client's base address often ends in a slash, and gets another.
  const path = given.replace(/^\/+/, '/');
  const [head, service, version] = PATH.exec(path) ?? [];
  if (!head || !['GET', 'HEAD', 'POST'].includes(method)) throw new Refusal('InvalidUrl', USAGE);
  if (service !== 'match') throw new Refusal('InvalidService', 'The only service here is match.');
  if (version !== '1') throw new Refusal('InvalidVersion', 'The only version here is v1.');
  const rest = path.slice(head.length);
  if ((rest === '') !== (method === 'POST')) throw new Refusal('InvalidUrl', USAGE);
  return rest;
}

function placesFor({ headers }: FastifyRequest): number {
  const bytes = Number(headers['content-length'] ?? MOST.bodyBytes);
  if (bytes > MOST.bodyBytes) throw bodyTooBig();
  return Math.max(1, Math.ceil(bytes / BYTES_A_PLACE));
}

function bodyTooBig(): Refusal {
  return new Refusal('TooBig', `The body is past the limit of ${MOST.bodyBytes / 2 ** 20} MB.`);
}

/** What Node's parser gives up on has no request to reply to. */
function refuseUnreadable({ code }: { code?: string }, socket: Socket): void {
  if (!socket.writable) return void socket.destroy();
  const refusal =
    code === 'HPE_HEADER_OVERFLOW'
      ? new Refusal('TooBig', `The address is past the limit of ${MOST.headBytes / 1024} kB. Send the trace by POST.`)
      : new Refusal('InvalidUrl', 'The request is not valid HTTP, or did not come in time.');
  const { body } = refusal.reply;
  const head = ['HTTP/1.1 400 Bad Request', `content-type: ${JSON_TYPE}`, `content-length: ${body.length}`];
  socket.end(`${[...head, 'connection: close'].join('\r\n')}\r\n\r\n${body}`);
  // Closing at once could discard the answer before a client that is still sending has read it.
  setTimeout(() => socket.destroy(), 1000).unref();
}
