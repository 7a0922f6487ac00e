import { parentPort } from 'node:worker_threads';
import { readPreview } from './read-preview.ts';

parentPort!.on('message', async (given) => parentPort!.postMessage(await readPreview(given)));
