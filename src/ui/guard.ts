// Whoever may use the page may run commands as its owner, so every request is checked here before all else.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isLoopback, isToken } from '../http/server.ts';
import { Refusal } from './refusal.ts';

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  // A server of tiles learns our origin, which it may insist on, and never the path with the token.
  'referrer-policy': 'strict-origin',
  'x-content-type-options': 'nosniff',
};

/** The token is the first part of the path. A cookie would be sent to every other port of this machine too. */
export function guard(server: FastifyInstance, token: string): void {
  server.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    check(request, token);
  });
}

function check({ headers: { host = '', origin }, url }: FastifyRequest, token: string): void {
  // Another name is a site that has pointed itself at this machine. Another port is a tunnel, as by ssh -L.
  if (!isLoopback(host.replace(/:\d+$/, '')))
    throw new Refusal(403, 'This server answers only as localhost or 127.0.0.1.');
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, 'This server answers only its own page.');
  if (!isToken(/^\/([^/?]*)/.exec(url)?.[1], token)) {
    throw new Refusal(403, 'Open the whole link that tragitto ui printed. Each start makes a new one.');
  }
}
