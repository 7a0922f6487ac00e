// https://wiki.openstreetmap.org/wiki/OSM_XML
import { InputError } from '../../errors.ts';
import { parseNumber } from '../records/numbers.ts';
import type { Source } from '../source.ts';
import { scanXml, type XmlHandler } from '../xml.ts';
import { NO_TAGS, type OsmElement, type OsmType } from './element.ts';

export const gaveUpError = (name: string): InputError =>
  new InputError(`${name} is incomplete: Overpass gave up while writing it. Ask for a smaller area.`);

const changeFileError = (name: string): InputError =>
  new InputError(
    `${name} is an OpenStreetMap change file: it holds edits, not a map. Apply it to its extract, as in: osmium apply-changes old.osm.pbf changes.osc -o new.osm.pbf`,
  );

export async function* readOsmXml(source: Source, types: readonly OsmType[]): AsyncGenerator<OsmElement[]> {
  const elements: OsmElement[] = [];
  let current: OsmElement | undefined;
  let isDeleted = false;
  /** A history file has each element's versions in a row, so an element waits until another one follows. */
  let waiting: { element: OsmElement; isDeleted: boolean } | undefined;
  const release = (): void => {
    if (waiting && !waiting.isDeleted) elements.push(waiting.element);
  };

  const open: XmlHandler['open'] = (name, attributes, line) => {
    const number = (key: string, fits: (value: number) => boolean = Number.isSafeInteger): number => {
      const value = parseNumber(attributes[key]);
      if (!fits(value)) throw new InputError(`${source.name}:${line}: <${name}> has no valid ${key}.`);
      return value;
    };
    const node = (idKey: string): OsmElement => ({
      type: 'node',
      id: number(idKey),
      lon: number('lon', (lon) => Math.abs(lon) <= 180),
      lat: number('lat', (lat) => Math.abs(lat) <= 90),
      tags: NO_TAGS,
    });

    if (name === 'node' || name === 'way' || name === 'relation') {
      if (!types.includes(name)) return;
      // JOSM keeps what was deleted in its files.
      isDeleted = attributes.action === 'delete' || attributes.visible === 'false';
      if (name === 'way') current = { type: name, id: number('id'), nodeIds: [], tags: NO_TAGS };
      else if (name === 'relation') current = { type: name, id: number('id'), members: [], tags: NO_TAGS };
      else current = isDeleted ? { type: name, id: number('id'), lon: NaN, lat: NaN, tags: NO_TAGS } : node('id');
      if (Number(attributes.version) > 0) current.version = Number(attributes.version);
    } else if (name === 'tag' && current) {
      if (current.tags === NO_TAGS) current.tags = new Map();
      (current.tags as Map<string, string>).set((attributes.k ?? '').trim(), (attributes.v ?? '').trim());
    } else if (name === 'action') {
      throw changeFileError(source.name);
    } else if (name === 'nd') {
      if (current?.type === 'way') current.nodeIds.push(number('ref'));
      // Overpass's `out geom` places a way's nodes inside the way.
      if (attributes.ref && attributes.lat && types.includes('node')) elements.push(node('ref'));
    } else if (name === 'member' && current?.type === 'relation') {
      current.members.push({ type: attributes.type as OsmType, id: number('ref'), role: attributes.role ?? '' });
    }
  };

  const close: XmlHandler['close'] = (name, text) => {
    if (name === current?.type) {
      const before = waiting?.element;
      const isLater = before?.type === name && before.id === current.id && current.version! > before.version!;
      if (!isLater) release();
      waiting = { element: current, isDeleted };
      current = undefined;
    } else if (name === 'remark' && text.startsWith('runtime error')) {
      throw gaveUpError(source.name);
    }
  };

  for await (const _ of scanXml(source, { open, close })) yield elements.splice(0);
  release();
  yield elements;
}
