import { loadPackageDefinition } from '@grpc/grpc-js';
import { fromJSON } from '@grpc/proto-loader';
import protobuf from 'protobufjs';
import { packageFile } from '../package-files.ts';
import type { ProtoGrpcType } from './generated/service.ts';

// Plans nest deeper than protobufjs allows by default; this is the depth that Spark's server takes.
Object.assign(protobuf.util, { recursionLimit: 1024 });

/** Every message in proto/. */
export const protocol: protobuf.Root = protobuf.loadSync(
  ['service.proto', 'status.proto'].map((name) => packageFile('proto', name)),
);

export const { SparkConnectService } = (
  loadPackageDefinition(fromJSON(protocol.toJSON(), { longs: Number })) as unknown as ProtoGrpcType
).spark.connect;
