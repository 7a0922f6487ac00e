// Builds dist/: the library and CLI by tsc, each UDF as one file for the executors, the report's page.
import './compile-decoder.mjs';
import './generate-client.mjs';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { bundleUdf } from './bundle-udf.mjs';

// In a checkout, `npx tragitto` runs this as the package's `prepare`, maybe while other commands use dist/.
if (process.env.npm_command === 'exec' && existsSync('dist/.built')) process.exit(0);

rmSync('dist', { recursive: true, force: true });
const compiled = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
if (compiled.status !== 0) process.exit(1);

for (const path of globSync('udfs/**/*.ts')) await bundleUdf(path);

await import('./build-report.mjs');

const digest = createHash('sha256');
for (const path of globSync('dist/{src,jobs}/**/*.js').sort()) digest.update(readFileSync(path));
writeFileSync('dist/.built', digest.digest('hex'));
