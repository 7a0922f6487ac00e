import { readFileSync, readSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Answer, AnswerWriter } from './answer-writer.ts';
import { readGroups } from './group-reader.ts';
import { sortRows } from './sort-rows.ts';
import type { AnyUdf, Manifest } from './udf.ts';

/** The main function of a UDF's process. A failure exits non-zero, which fails the task with this message. */
export function serve(udf: AnyUdf): void {
  try {
    const manifestPath = process.argv[2];
    const manifest: Manifest = JSON.parse(readFileSync(manifestPath, 'utf8'));
    const run = udf.start(manifest.parameters, (name) =>
      readFileSync(join(dirname(manifestPath), manifest.files[name])),
    );
    const writer = new AnswerWriter(udf.outputs, (bytes) => {
      for (let sent = 0; sent < bytes.length;) sent += writeSync(1, bytes, sent);
    });
    readGroups(
      udf.inputs,
      (buffer, offset) => readSync(0, buffer, offset, buffer.length - offset, null),
      (group, key, rows) => {
        for (const [input, column] of Object.entries(udf.orderBy ?? {})) sortRows(group[input], column!);
        writer.answer(key, rows, run(group, key) as Answer);
      },
    );
    writer.flush();
  } catch (error) {
    writeSync(2, `The UDF ${udf.name} failed: ${error instanceof Error ? error.stack : error}\n`);
    process.exitCode = 1;
  }
}
