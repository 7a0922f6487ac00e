import { checkTripLength, limitError, LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { scanXml } from '../xml.ts';
import { asGeometry, type Feature, type Geometry, type Position } from './feature.ts';

/**
 * Reads placemarks. The properties are `name`, `description`, `time`, `begin`, `end` and the extended data.
 * A gx:Track becomes a line, with its times in `coordTimes`: one array for each line of the geometry.
 */
export async function* readKml(source: Source, encoding?: string): AsyncGenerator<Feature> {
  const features: Feature[] = [];
  let placemark: Placemark | undefined;
  const scan = scanXml(
    source,
    {
      open(name, attributes, line) {
        if (name === 'Placemark') placemark = new Placemark(source.name, line, attributes.id);
        else placemark?.open(name, attributes);
      },
      close(name, text, parent) {
        if (name !== 'Placemark') return placemark?.close(name, text, parent);
        if (placemark) features.push(placemark.feature());
        placemark = undefined;
      },
    },
    encoding,
  );
  for await (const _ of scan) yield* features.splice(0);
}

class Placemark {
  private readonly file: string;
  private readonly line: number;
  private readonly id: string | undefined;
  private readonly properties = new Map<string, unknown>();
  private readonly parts: (Geometry | null)[] = [];
  private readonly lineTimes: string[][] = [];
  private positions: Position[] = [];
  private times: string[] = [];
  private rings: Position[][] = [];
  private dataName = '';
  private chars = 0;

  constructor(file: string, line: number, id: string | undefined) {
    this.file = file;
    this.line = line;
    this.id = id;
  }

  open(name: string, attributes: Record<string, string>): void {
    if (name === 'Data' || name === 'SimpleData') this.dataName = attributes.name ?? '';
    if (['Point', 'LineString', 'LinearRing', 'Track'].includes(name)) [this.positions, this.times] = [[], []];
    if (name === 'Polygon') this.rings = [];
  }

  close(name: string, text: string, parent: string | undefined): void {
    this.chars += name.length + text.length;
    if (this.chars > LIMITS.itemChars) {
      throw limitError(`${this.file}:${this.line}`, 'the length of one placemark', LIMITS.itemChars);
    }
    if (name === 'coordinates' && parent === 'LineString') checkTripLength(this.file, this.line, countTuples(text));
    if (name === 'coordinates') this.positions = parseCoordinates(text);
    else if (name === 'coord') this.positions.push(text === '' ? [] : text.split(/[\s,]+/).map(Number));
    else if (name === 'when' && parent === 'Track') this.times.push(text);
    else if (name === 'when' && parent === 'TimeStamp') this.properties.set('time', text);
    else if (parent === 'TimeSpan') this.properties.set(name, text);
    else if (parent === 'Placemark' && (name === 'name' || name === 'description')) this.properties.set(name, text);
    else if (name === 'SimpleData' || (name === 'value' && parent === 'Data')) this.properties.set(this.dataName, text);
    else if (name === 'Point') this.add('Point', this.positions[0]);
    else if (name === 'LineString' || name === 'Track') this.addLine();
    else if (name === 'Polygon') this.add('Polygon', this.rings);
    else if (name === 'LinearRing') {
      if (parent === 'outerBoundaryIs') this.rings.unshift(this.positions);
      else if (parent === 'innerBoundaryIs') this.rings.push(this.positions);
      else this.add('Polygon', [this.positions]);
    }
  }

  feature(): Feature {
    if (this.lineTimes.some((times) => times.length > 0)) this.properties.set('coordTimes', this.lineTimes);
    const parts = this.parts.filter((part) => part !== null);
    const geometry = parts.length === this.parts.length ? combine(parts) : null;
    return { id: this.id, properties: Object.fromEntries(this.properties), geometry, line: this.line };
  }

  private add(type: string, coordinates: unknown): void {
    this.parts.push(asGeometry({ type, coordinates }));
  }

  /** A track marks a moment without a position by an empty coord. */
  private addLine(): void {
    const placed = (_: unknown, index: number): boolean => this.positions[index]?.length !== 0;
    this.lineTimes.push(this.times.filter(placed));
    this.add('LineString', this.positions.filter(placed));
  }
}

function countTuples(text: string): number {
  const gap = /\d\s+[-+\d]/g;
  let count = 1;
  while (count <= LIMITS.tripPings && gap.test(text)) count++;
  return count;
}

function parseCoordinates(text: string): Position[] {
  const tuples = text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').split(' ');
  return text === '' ? [] : tuples.map((tuple) => tuple.split(',').map((part) => (part === '' ? NaN : Number(part))));
}

function combine(parts: Geometry[]): Geometry | null {
  if (parts.length <= 1) return parts[0] ?? null;
  if (parts.some(({ type }) => type !== parts[0].type)) return { type: 'GeometryCollection', geometries: parts };
  const coordinates = parts.map((part) => ('coordinates' in part ? part.coordinates : []));
  return { type: `Multi${parts[0].type}`, coordinates } as Geometry;
}
