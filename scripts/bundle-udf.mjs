import { build } from 'esbuild';
import { basename } from 'node:path';

/** Bundles a UDF with all that it imports into the one file that the executors run. */
export async function bundleUdf(path) {
  await build({
    stdin: {
      contents: `import udf from './${path}'; import { serve } from './src/pipe/serve.ts'; serve(udf);`,
      resolveDir: '.',
    },
    bundle: true,
    minifySyntax: true, // Inlines constants, which bundling turns into variables that V8 cannot fold.
    platform: 'node',
    target: 'node20',
    outfile: `dist/bundles/${basename(path, '.ts')}.cjs`,
    logLevel: 'warning',
  });
}
