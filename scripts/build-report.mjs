// Bundles the report's page into dist/report/, with the licences of the libraries that go into it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles, metafile } = await build({
  entryPoints: { page: 'src/report/page/main.tsx' },
  outdir: 'dist/report',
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
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file to ship with the report.`);
  // The page's policy names the script by its hash, which browsers take after changing CRLF to LF.
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r', '').trim()}`;
});
const licences = `/*! This page includes:\n\n${notices.join('\n\n----\n\n').replaceAll('*/', '* /')}\n*/\n`;

mkdirSync('dist/report', { recursive: true });
for (const { path, text } of outputFiles) writeFileSync(path, path.endsWith('.js') ? licences + text : text);
