import { deflateSync } from 'node:zlib';
import { PbfWriter } from 'pbf';
import { escapeXml } from '../../src/formats/write/kml.ts';

export const node = (id, lon, lat, tags = {}) => ({ type: 'node', id, lon, lat, tags: new Map(Object.entries(tags)) });
export const way = (id, nodeIds, tags = {}) => ({ type: 'way', id, nodeIds, tags: new Map(Object.entries(tags)) });

/** Members are written as `from way 10`. */
export const relation = (id, members, tags = {}) => ({
  type: 'relation',
  id,
  members: members.map((text) => text.split(' ')).map(([role, type, ref]) => ({ type, id: Number(ref), role })),
  tags: new Map(Object.entries(tags)),
});

export function osmXml(elements) {
  const lines = elements.map(({ type, id, version, lon, lat, nodeIds = [], members = [], tags }) => {
    const children = [
      ...nodeIds.map((ref) => `<nd ref="${ref}"/>`),
      ...members.map((member) => `<member type="${member.type}" ref="${member.id}" role="${member.role}"/>`),
      ...[...tags].map(([key, value]) => `<tag k="${escapeXml(key)}" v="${escapeXml(value)}"/>`),
    ];
    return `<${type} id="${id}"${version ? ` version="${version}"` : ''}${type === 'node' ? ` lat="${lat}" lon="${lon}"` : ''}>${children.join('')}</${type}>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n${lines.join('\n')}\n</osm>\n`;
}

export function osmJson(elements) {
  const items = elements.map(({ nodeIds, members, tags, ...rest }) => ({
    ...rest,
    nodes: nodeIds,
    members: members?.map(({ type, id, role }) => ({ type, ref: id, role })),
    tags: Object.fromEntries(tags),
  }));
  return JSON.stringify({ version: 0.6, osm3s: {}, elements: items }, null, 1);
}

/** One block for each `perBlock` elements; within a block nodes come first, then ways, then relations. */
export function osmPbf(elements, { dense = true, perBlock = 8000, features = ['OsmSchema-V0.6'], packed = true } = {}) {
  const header = message((pbf) => features.forEach((feature) => pbf.writeStringField(4, feature)));
  const blobs = [blob('OSMHeader', header)];
  for (let at = 0; at < elements.length; at += perBlock) {
    blobs.push(blob('OSMData', block(elements.slice(at, at + perBlock), dense), packed));
  }
  return Buffer.concat(blobs);
}

/** One more block, to append to a file. */
export const osmPbfBlock = (elements, dense = true) => blob('OSMData', block(elements, dense));

function message(write) {
  const pbf = new PbfWriter();
  write(pbf);
  return pbf.finish();
}

function blob(kind, content, packed = true) {
  const body = message((pbf) =>
    packed ? pbf.writeBytesField(3, deflateSync(content)) : pbf.writeBytesField(1, content),
  );
  const header = message((pbf) => {
    pbf.writeStringField(1, kind);
    pbf.writeVarintField(3, body.length);
  });
  return Buffer.concat([Uint8Array.of(0, 0, 0, header.length), header, body]);
}

function block(elements, dense) {
  const strings = new Map([[undefined, 0]]);
  const index = (text) => strings.get(text) ?? strings.set(text, strings.size).size - 1;
  const deltas = (values) => values.map((value, i) => value - (values[i - 1] ?? 0));
  const units = (degrees) => Math.round(degrees * 1e7);
  const ofType = (type) => elements.filter((element) => element.type === type);
  const group = (type, field, write) =>
    message((outer) => {
      for (const element of ofType(type)) {
        const fields = message((pbf) => {
          pbf.writePackedVarint(2, [...element.tags.keys()].map(index));
          pbf.writePackedVarint(3, [...element.tags.values()].map(index));
          if (element.version)
            pbf.writeBytesField(
              4,
              message((info) => info.writeVarintField(1, element.version)),
            );
          write(pbf, element);
        });
        outer.writeBytesField(field, fields);
      }
    });

  const denseNodes = message((pbf) => {
    const nodes = ofType('node');
    pbf.writePackedSVarint(1, deltas(nodes.map(({ id }) => id)));
    if (nodes[0]?.version)
      pbf.writeBytesField(
        5,
        message((info) =>
          info.writePackedVarint(
            1,
            nodes.map(({ version }) => version),
          ),
        ),
      );
    pbf.writePackedSVarint(8, deltas(nodes.map(({ lat }) => units(lat))));
    pbf.writePackedSVarint(9, deltas(nodes.map(({ lon }) => units(lon))));
    pbf.writePackedVarint(
      10,
      nodes.flatMap(({ tags }) => [...[...tags].flat().map(index), 0]),
    );
  });
  const groups = [
    dense
      ? message((pbf) => pbf.writeBytesField(2, denseNodes))
      : group('node', 1, (pbf, { id, lat, lon }) => {
          pbf.writeSVarintField(1, id);
          pbf.writeSVarintField(8, units(lat));
          pbf.writeSVarintField(9, units(lon));
        }),
    group('way', 3, (pbf, { id, nodeIds }) => {
      pbf.writeVarintField(1, id);
      pbf.writePackedSVarint(8, deltas(nodeIds));
    }),
    group('relation', 4, (pbf, { id, members }) => {
      pbf.writeVarintField(1, id);
      pbf.writePackedVarint(
        8,
        members.map(({ role }) => index(role)),
      );
      pbf.writePackedSVarint(9, deltas(members.map((member) => member.id)));
      pbf.writePackedVarint(
        10,
        members.map(({ type }) => ['node', 'way', 'relation'].indexOf(type)),
      );
    }),
  ];
  return message((pbf) => {
    pbf.writeBytesField(
      1,
      message((table) => [...strings.keys()].forEach((text) => table.writeStringField(1, text ?? ''))),
    );
    for (const bytes of groups) pbf.writeBytesField(2, bytes);
  });
}
