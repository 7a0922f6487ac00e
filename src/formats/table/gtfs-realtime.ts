import protobuf from 'protobufjs';
import { InputError } from '../../errors.ts';
import type { JsonItem } from '../json.ts';
import { LIMITS } from '../limits.ts';
import { readWhole, type Source, unreadable } from '../source.ts';
import { objectTable, reach } from './objects.ts';
import type { Table } from './table.ts';

/** The few fields of a feed that tell where its vehicles are. The official bindings bring a compiler with them. */
const FEED = protobuf
  .parse(`syntax = "proto2";
    message Feed { optional Header header = 1; repeated Entity entity = 2; }
    message Header { optional uint64 timestamp = 3; }
    message Entity { optional string id = 1; optional VehiclePosition vehicle = 4; }
    message VehiclePosition {
      optional Trip trip = 1; optional Position position = 2; optional uint64 timestamp = 5; optional Vehicle vehicle = 8;
    }
    message Trip { optional string trip_id = 1; optional string route_id = 5; }
    message Position {
      optional float latitude = 1; optional float longitude = 2; optional float bearing = 3; optional float speed = 5;
    }
    message Vehicle { optional string id = 1; optional string label = 2; optional string license_plate = 3; }`)
  .root.lookupType('Feed');

/** A snapshot of vehicle positions in protobuf, with the columns that its JSON form has. */
export async function openGtfsRealtime(source: Source): Promise<Table> {
  const content = await readWhole(source, LIMITS.decodedFileBytes);
  let feed: { header?: { timestamp?: number }; entity?: { vehicle?: Record<string, unknown> }[] };
  try {
    feed = FEED.toObject(FEED.decode(content), { longs: Number });
  } catch (error) {
    throw unreadable(source.name, error);
  }
  const items = (feed.entity ?? []).flatMap((entity, index): JsonItem[] => {
    if (!reach(entity, ['vehicle', 'position'])) return [];
    const vehicle = { timestamp: feed.header?.timestamp, ...entity.vehicle };
    return [{ value: { ...entity, vehicle }, line: index + 1 }];
  });
  if (items.length === 0 && feed.entity?.some(({ vehicle }) => !vehicle)) {
    throw new InputError(
      `${source.name} is a GTFS-realtime feed of trip updates or alerts. Give the feed of vehicle positions.`,
    );
  }
  return objectTable(
    source.name,
    () => 'protobuf',
    async function* () {
      yield items;
    },
  );
}
