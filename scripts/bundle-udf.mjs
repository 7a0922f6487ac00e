import { build } from 'esbuild';
import { readFileSync } from 'node:fs';

/** Bundles a UDF with all that it imports into the one file that the executors run. Other files are passed over. */
export async function bundleUdf(path) {
  const name = /^export default defineUdf\(\{\s*name: '([\w-]+)'/m.exec(readFileSync(path, 'utf8'))?.[1];
  if (!name) return;
  await build({
    stdin: {
      contents: `import udf from './${path}'; import { serve } from './src/pipe/serve.ts'; serve(udf);`,
      resolveDir: '.',
    },
    bundle: true,
    minifySyntax: true, // Inlines constants, which bundling turns into variables that V8 cannot fold.
    platform: 'node',
    target: 'node20',
    outfile: `dist/bundles/${name}.cjs`,
    logLevel: 'warning',
  });
}
