import { loadPackageDefinition } from '@grpc/grpc-js';
import { createRequire } from 'node:module';
import type { Root } from 'protobufjs';
import { packageFile } from '../package-files.ts';
import type { ProtoGrpcType } from './generated/service.ts';

type Service = ProtoGrpcType['spark']['connect']['SparkConnectService'];

// Loading all this takes a tenth of a second, which a command without Spark is spared.
const require = createRequire(import.meta.url);
let root: Root | undefined;
let service: Service | undefined;

/** Every message in proto/. */
export function protocol(): Root {
  if (root) return root;
  const protobuf: typeof import('protobufjs') = require('protobufjs');
  // Plans nest deeper than protobufjs allows by default; this is the depth that Spark's server takes.
  Object.assign(protobuf.util, { recursionLimit: 1024 });
  return (root = protobuf.loadSync(['service.proto', 'status.proto'].map((name) => packageFile('proto', name))));
}

export function connectService(): Service {
  const { fromJSON }: typeof import('@grpc/proto-loader') = require('@grpc/proto-loader');
  const load = (): unknown => loadPackageDefinition(fromJSON(protocol().toJSON(), { longs: Number }));
  return (service ??= (load() as ProtoGrpcType).spark.connect.SparkConnectService);
}
