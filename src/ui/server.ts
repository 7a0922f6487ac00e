import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { OSM_TILES } from '../../jobs/output/report/parameters.ts';
import { TragittoError } from '../errors.ts';
import type { RunningServer } from '../http/command.ts';
import { createServer, listen, newToken } from '../http/server.ts';
import { dataFolder } from '../spark/folders.ts';
import { loadForms } from './forms.ts';
import { guard } from './guard.ts';
import { Previewer } from './previewer.ts';
import { Refusal } from './refusal.ts';
import { apiRoutes, pageRoutes } from './routes.ts';
import { Runs } from './runs.ts';
import { Uploads } from './uploads.ts';

interface Settings {
  port?: number;
  folder?: string;
  warehouse?: string;
  osmIndex?: string;
  tileUrl: string;
}

export async function startUi({ port = 0, folder: given, tileUrl, ...flags }: Settings): Promise<RunningServer> {
  const folder = resolve(given ?? join(dataFolder(), 'ui'));
  const [uploadFolder, runFolder] = ['uploads', 'runs'].map((name) => join(folder, name));
  // They hold people's locations.
  for (const own of [uploadFolder, runFolder]) await mkdir(own, { recursive: true, mode: 0o700 });
  const tiles = { url: tileUrl, fromOpenStreetMap: tileUrl === OSM_TILES };
  const presets = tiles.fromOpenStreetMap ? flags : { ...flags, tileUrl };
  const start = { forms: await loadForms(), presets, folder: process.cwd(), tiles };
  const parts = { start, uploads: new Uploads(uploadFolder), runs: new Runs(runFolder), previewer: new Previewer() };

  const token = newToken();
  const server = await createServer({ routerOptions: { maxParamLength: 2000 } });
  guard(server, token);
  server.setNotFoundHandler(() => Promise.reject(new Refusal(404, 'There is no such page.')));
  server.setErrorHandler<Error & { statusCode?: number }>((error, _, reply) => {
    const status = error.statusCode ?? (error instanceof TragittoError ? 422 : 500);
    return reply.code(status).type('text/plain; charset=utf-8').send(error.message);
  });
  // The guard has checked the token.
  await server.register(async (page) => pageRoutes(page, start), { prefix: '/:token' });
  await server.register(async (api) => apiRoutes(api, parts), { prefix: '/:token/api' });

  const url = `${await listen(server, '127.0.0.1', port)}/${token}/`;
  return {
    url,
    text:
      `Open this link in a browser:\n\n  ${url}\n\n` +
      `Whoever has it can run commands as you. Uploads and results are kept in ${folder}.\n` +
      'Ctrl-C stops the server and its runs.',
    close: async () => void (await Promise.all([server.close(), parts.runs.close(), parts.previewer.close()])),
  };
}
