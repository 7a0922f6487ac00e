import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { packageFile } from '../package-files.ts';
import { valuesOf } from './command-line.ts';
import type { KnownForm } from './forms.ts';
import type { Previewer } from './previewer.ts';
import type { Start, Values } from './protocol.ts';
import { Refusal } from './refusal.ts';
import type { Runs } from './runs.ts';
import type { Uploads } from './uploads.ts';

export interface Parts {
  start: Start & { forms: KnownForm[] };
  uploads: Uploads;
  runs: Runs;
  previewer: Previewer;
}

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tragitto</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="page.css">
</head>
<body>
<div id="app"></div>
<noscript><p class="message">This page needs JavaScript.</p></noscript>
<script src="page.js"></script>
</body>
</html>
`;
/** A report keeps its own policy, and gets an origin of its own, from which `guard` takes no request. */
const REPORT_POLICY = "sandbox allow-scripts allow-popups allow-popups-to-escape-sandbox; frame-ancestors 'self'";

const callSchema = z.object({
  command: z.string(),
  values: z.record(
    z.string(),
    z.union([
      z.boolean(),
      z
        .string()
        .max(100_000)
        .regex(/^[^\0]*$/),
    ]),
  ),
});

type WithId = { Params: { id: string } };

export function pageRoutes(server: FastifyInstance, { tiles }: Start): void {
  const policy = [
    "default-src 'none'",
    ...['script', 'style', 'connect', 'frame'].map((kind) => `${kind}-src 'self'`),
    'font-src data:',
    `img-src data: ${new URL(tiles.url).origin}`,
    ...['base-uri', 'form-action', 'frame-ancestors'].map((kind) => `${kind} 'none'`),
  ].join('; ');
  server.get('/', ({ url }, reply) => {
    const [path] = url.split('?');
    // The page's own addresses are relative.
    if (!path.endsWith('/')) return reply.redirect(`${path}/`);
    return reply.type('text/html; charset=utf-8').header('content-security-policy', policy).send(PAGE);
  });
  for (const [name, type] of [
    ['page.js', 'javascript'],
    ['page.css', 'css'],
  ]) {
    server.get(`/${name}`, async (_, reply) =>
      reply.type(`text/${type}; charset=utf-8`).send(await readFile(packageFile('dist', 'ui', name))),
    );
  }
}

export function apiRoutes(server: FastifyInstance, { start, uploads, runs, previewer }: Parts): void {
  function callOf({ body }: FastifyRequest): { form: KnownForm; values: Values } {
    const call = callSchema.safeParse(body).data;
    const form = start.forms.find(({ command }) => command === call?.command);
    if (!call || !form) throw new Refusal(400, 'Expected a command and its values.');
    return { form, values: call.values };
  }

  server.get('/start', async () => start);
  server.post('/preview', (request) => {
    const { form, values } = callOf(request);
    const given = [...form.fields, ...form.common].flatMap((field) => {
      const some = valuesOf(field, values);
      return some.length > 0 ? [[field.parameter, field.repeatable ? some : some[0]]] : [];
    });
    return previewer.read(Object.fromEntries(given));
  });

  // The body is left to stream.
  server.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null));
  server.put<{ Params: { id: string; name: string } }>('/uploads/:id/:name', async ({ params, headers, raw }) => {
    if (headers['content-type'] !== 'application/octet-stream')
      throw new Refusal(415, 'Expected application/octet-stream.');
    return { path: await uploads.save(params.id, params.name, Number(headers['content-length']), raw) };
  });
  server.get('/uploads', () => uploads.list());
  server.delete<WithId>('/uploads/:id', async ({ params }) => uploads.remove(params.id).then(() => ({})));

  server.post('/runs', (request) => {
    const { form, values } = callOf(request);
    return runs.start(form, values);
  });
  server.get('/runs', () => runs.list());
  server.get<WithId>('/runs/:id', ({ params }) => runs.get(params.id));
  server.delete<WithId>('/runs/:id', ({ params }) => runs.remove(params.id).then(() => ({})));
  server.post<WithId>('/runs/:id/cancel', ({ params: { id } }) => {
    runs.processOf(id)?.cancel();
    return runs.get(id);
  });
  server.post<WithId & { Body: { yes?: unknown } | null }>('/runs/:id/answer', ({ params: { id }, body }) => {
    runs.processOf(id)?.answer(body?.yes === true);
    return runs.get(id);
  });
  server.get<{ Params: { id: string; '*': string }; Querystring: { view?: string } }>(
    '/runs/:id/files/*',
    async ({ params, query }, reply) =>
      sendFile(reply, await runs.pathOf(params.id, params['*']), query.view !== undefined),
  );
}

function sendFile(reply: FastifyReply, path: string, isViewed: boolean): FastifyReply {
  if (isViewed && path.endsWith('.html')) {
    reply.type('text/html; charset=utf-8').header('content-security-policy', REPORT_POLICY);
  } else {
    const name = encodeURIComponent(basename(path)).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    reply.type('application/octet-stream').header('content-disposition', `attachment; filename*=UTF-8''${name}`);
  }
  return reply.send(createReadStream(path));
}
