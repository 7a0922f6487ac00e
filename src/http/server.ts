// What our servers share.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { type AddressInfo, isIPv4, isIPv6 } from 'node:net';
import type { FastifyInstance, FastifyHttpOptions } from 'fastify';
import type { Server } from 'node:http';
import { InputError } from '../errors.ts';

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'another program uses that port. Choose another with --port',
  EACCES: 'permission denied. Choose a --port above 1023',
  EADDRNOTAVAIL: 'that is no address of this machine',
  ENOTFOUND: 'that is no address of this machine',
  EAI_AGAIN: 'that name cannot be looked up',
};

/** It keeps no log, since addresses hold positions and tokens. Fastify is loaded only now, which keeps `--help` quick. */
export async function createServer(options: FastifyHttpOptions<Server> = {}): Promise<FastifyInstance> {
  const { fastify } = await import('fastify');
  return fastify({ logger: false, forceCloseConnections: true, ...options });
}

/** Gives the server's address, without a slash at its end. Port 0 takes any free one. */
export async function listen(server: FastifyInstance, host: string, port: number): Promise<string> {
  const shown = isIPv6(host) ? `[${host}]` : host;
  try {
    await server.listen({ host, port });
  } catch (error) {
    const fault = LISTEN_FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
    throw fault ? new InputError(`Cannot listen on ${shown}:${port}: ${fault}.`, { cause: error }) : error;
  }
  return `http://${shown}:${(server.server.address() as AddressInfo).port}`;
}

/** For a name or an address, the latter with or without the brackets of a URL. */
export function isLoopback(host: string): boolean {
  return /^(localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith('127.'));
}

/** Fit for a URL. */
export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** The time that it takes says nothing of how much was right. */
export function isToken(given: unknown, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(token));
}
