import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor/index.js';
import { protocol } from '../../src/connect/protocol.ts';
import { findSpark } from '../../src/spark/install.ts';

// Each of Spark's generated Python modules holds its file's descriptor as its longest bytes literal.
const PRINT_DESCRIPTORS = `
import ast, pathlib, sys
for path in pathlib.Path(sys.argv[1]).glob("*_pb2.py"):
    nodes = ast.walk(ast.parse(path.read_text()))
    print(max((n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, bytes)), key=len).hex())
`;

async function sparksProtocol() {
  const home = await findSpark(() => {});
  const folder = ['', 'python/pyspark'].map((base) => join(home, base, 'sql/connect/proto')).find(existsSync);
  const lines = execFileSync('python3', ['-c', PRINT_DESCRIPTORS, folder], { encoding: 'utf8' }).trim().split('\n');
  const file = lines.map((line) => descriptor.FileDescriptorProto.decode(Buffer.from(line, 'hex')));
  const imported = { package: 'google.protobuf', messageType: [{ name: 'Any' }, { name: 'Timestamp' }] };
  return protobuf.Root.fromDescriptor(descriptor.FileDescriptorSet.fromObject({ file: [imported, ...file] }));
}

/** One line for each field, enum value and call, with all that matters on the wire. */
function* facts(namespace) {
  const last = (name) => name.split('.').at(-1);
  for (const item of namespace.nestedArray) {
    for (const [name, number] of Object.entries(item.values ?? {})) yield `${item.fullName}.${name} = ${number}`;
    for (const call of item.methodsArray ?? []) {
      yield [
        call.fullName,
        last(call.requestType),
        !!call.requestStream,
        last(call.responseType),
        !!call.responseStream,
      ].join(' ');
    }
    for (const field of item.fieldsArray ?? []) {
      // A descriptor spells a map as a list of entries.
      const entry = item.nested?.[last(field.type)];
      const [key, value] = field.map
        ? [field.keyType, field.type]
        : /Entry$/.test(entry?.name)
          ? entry.fieldsArray.map((f) => f.type)
          : [];
      const type = key ? `map<${key}, ${last(value)}>` : `${field.repeated ? 'repeated ' : ''}${last(field.type)}`;
      yield `${type} ${item.fullName}.${protobuf.util.camelCase(field.name)} = ${field.id}`;
    }
    if (item.nestedArray) yield* facts(item);
  }
}

test('every message, field, value and call in proto/ is as in the installed Spark', async () => {
  const theirs = new Set(facts((await sparksProtocol()).lookup('spark.connect')));
  const ours = [...facts(protocol().lookup('spark.connect'))];
  expect(ours.length).toBeGreaterThan(200);
  expect(ours.filter((fact) => !theirs.has(fact))).toEqual([]);
});
