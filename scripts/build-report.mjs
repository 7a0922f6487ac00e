// Bundles the pages of the report and of `ui` into dist/, with the licences of the libraries that go into each.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

async function bundlePage(name) {
  const { outputFiles, metafile } = await build({
    entryPoints: { page: `src/${name}/page/main.tsx` },
    outdir: `dist/${name}`,
    bundle: true,
    minify: true,
    // The first releases that have DecompressionStream.
    target: ['chrome103', 'firefox113', 'safari16.4'],
    loader: { '.woff2': 'dataurl', '.png': 'dataurl' },
    legalComments: 'none',
    metafile: true,
    write: false,
  });

  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name: library, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${library} has no licence file to ship with the page.`);
    // The page's policy names the script by its hash, which browsers take after changing CRLF to LF.
    return `${library} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r', '').trim()}`;
  });
  const licences = `/*! This page includes:\n\n${notices.join('\n\n----\n\n').replaceAll('*/', '* /')}\n*/\n`;

  mkdirSync(`dist/${name}`, { recursive: true });
  for (const { path, text } of outputFiles) writeFileSync(path, path.endsWith('.js') ? licences + text : text);
}

await Promise.all(['report', 'ui'].map(bundlePage));
