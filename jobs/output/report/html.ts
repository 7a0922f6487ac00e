import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packageFile } from '../../../src/package-files.ts';
import type { Payload } from '../../../src/report/payload.ts';

/** The page's code as scripts/build-report.mjs bundles it. */
export interface Bundle {
  script: string;
  style: string;
}

export async function readBundle(): Promise<Bundle> {
  const read = (name: string): Promise<string> => readFile(packageFile('dist', 'report', name), 'utf8');
  return { script: await read('page.js'), style: await read('page.css') };
}

/**
 * One self-contained page. Each section is gzipped JSON in base64, which the page unpacks when a view needs it,
 * so users' text never meets the HTML parser. The policy lets the page load nothing but map tiles.
 */
export async function renderPage(payload: Payload, { script, style }: Bundle): Promise<string> {
  const sections = Object.entries(payload).filter(([, section]) => section !== undefined);
  const packed = await Promise.all(
    sections.map(async ([name, section]) => {
      const bytes = await promisify(gzip)(JSON.stringify(section), { level: 5 });
      return `<script type="application/gzip" id="data-${name}">${bytes.toString('base64')}</script>`;
    }),
  );
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "style-src 'unsafe-inline'",
    'font-src data:',
    `img-src data: ${new URL(payload.overview.tiles.url).origin}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tragitto report</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<div id="app"></div>
<noscript><p class="message">This report needs JavaScript. It uses no network.</p></noscript>
${packed.join('\n')}
<script>${script}</script>
</body>
</html>
`;
}
