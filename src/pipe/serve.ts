import { readFileSync, readSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Answer, AnswerWriter } from './answer-writer.ts';
import { type Group, readGroups } from './group-reader.ts';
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
        checkOrder(udf, group);
        writer.answer(key, rows, run(group, key) as Answer);
      },
    );
    writer.flush();
  } catch (error) {
    writeSync(2, `The UDF ${udf.name} failed: ${error instanceof Error ? error.stack : error}\n`);
    process.exitCode = 1;
  }
}

function checkOrder({ orderBy = {} }: AnyUdf, group: Group): void {
  for (const [input, column] of Object.entries(orderBy)) {
    const values = group[input][column!];
    for (let i = 1; i < values.length; i++) {
      if (values[i] < values[i - 1]) throw new Error(`The rows of ${input} are not in the order of ${column}.`);
    }
  }
}
