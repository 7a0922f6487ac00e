// Generates the types of the Spark Connect client from proto/, unless they are newer than it.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';

const out = 'src/connect/generated';
const changedMs = Math.max(...readdirSync('proto').map((name) => statSync(`proto/${name}`).mtimeMs));
if (!existsSync(`${out}/service.ts`) || statSync(`${out}/service.ts`).mtimeMs < changedMs) {
  rmSync(out, { recursive: true, force: true });
  execFileSync(process.execPath, [
    createRequire(import.meta.url).resolve('@grpc/proto-loader/build/bin/proto-loader-gen-types.js'),
    '--longs=Number',
    '--grpcLib=@grpc/grpc-js',
    '--importFileExtension=.ts',
    '--includeDirs=proto',
    `--outDir=${out}`,
    'service.proto',
  ]);
}
