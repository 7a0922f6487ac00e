import { InputError } from '../errors.ts';

/** Where a Spark Connect server is and how to be let in. */
export interface Address {
  /** `host:port`; safe to show. */
  target: string;
  tls: boolean;
  token?: string;
  /** By default a new one. */
  sessionId?: string;
  userId?: string;
  userAgent?: string;
  /** Parameters that Spark does not define: proxies read them as gRPC headers. */
  headers: Record<string, string>;
}

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[0-9a-f:.]+\]|[^\s:/;@[\]]+)(?::(\d{1,5}))?\/?((?:;[\w.-]+=[^;]*)*);?$/i;

/** Reads `sc://host:port/;use_ssl=true;token=…`. Errors never repeat the URL, which may hold a token. */
export function parseAddress(url: string, defaultToken?: string): Address {
  const parts = FORM.exec(url.trim());
  const port = Number(parts?.[2] ?? DEFAULT_PORT);
  if (!parts || port > 65535) {
    throw new InputError('--remote (or SPARK_REMOTE) must look like sc://host:15002 or sc://host:443/;token=….');
  }
  const pairs = parts[3].split(';').slice(1).map(readParameter);
  const { use_ssl, token = defaultToken?.trim(), user_id, user_agent, ...headers } = Object.fromEntries(pairs);
  // gRPC would refuse these too, in a message that shows the value.
  const unfit = Object.entries({ token, ...headers }).find(([, value = '']) => /[^ -~]/.test(value));
  if (unfit) throw new InputError(`The ${unfit[0]} for --remote has a character that is not printable ASCII.`);
  const target = `${parts[1]}:${port}`;
  // A token leaves this machine only under TLS.
  const tls = use_ssl?.toLowerCase() === 'true' || (Boolean(token) && !isLoopback(target));
  return { target, tls, token, userId: user_id, userAgent: user_agent, headers };
}

export function isLoopback(target: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\]):\d+$/i.test(target);
}

function readParameter(pair: string): [string, string] {
  const name = pair.slice(0, pair.indexOf('=')).toLowerCase();
  try {
    return [name, decodeURIComponent(pair.slice(name.length + 1))];
  } catch {
    throw new InputError(`The parameter ${name} of --remote has a stray %: write it as %25.`);
  }
}
