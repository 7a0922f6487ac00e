import { InputError } from '../../errors.ts';
import type { Area } from '../../geo/polygon-index.ts';
import { nameParts, type Source } from '../source.ts';
import { Tally } from '../tally.ts';
import { type AreaFeature, readAreaFeatures } from './read-areas.ts';

export interface ZoneFile {
  /** Features of one name are one zone. */
  zones: Map<string, Area>;
  /** Where the names come from; without one, the zones are numbered. */
  nameField?: string;
  /** How many features had no name, and go by their number. */
  unnamed: number;
  tally: Tally;
}

const NAME = /^(name|nome|nom|nombre|naam|nazwa|zone|title|label)$/i;
const NAME_LIKE = /name|nom|zone/i;
const MEASURE = /area|len|perim|shape|^(lat|lon|lng|x|y|description)$/i;

/** A file's name; for the `doc.kml` inside a KMZ, the archive's. */
export function defaultLayer(source: Source): string {
  const archive = /^(.*\.kmz)\//i.exec(source.name)?.[1];
  return archive ? nameParts(archive).stem : source.stem;
}

export async function readZones(
  source: Source,
  options: { nameField?: string; encoding?: string; crs?: string } = {},
): Promise<ZoneFile> {
  const tally = new Tally();
  const features = await readAreaFeatures(source, tally, options);
  for (const feature of features) {
    if (feature.id !== undefined)
      feature.properties = { ...feature.properties, id: feature.properties.id ?? feature.id };
  }
  const fields = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const nameField = options.nameField
    ? findField(fields, options.nameField, source)
    : guessField(fields, features, defaultLayer(source));

  const zones = new Map<string, Area>();
  let unnamed = 0;
  features.forEach((feature, i) => {
    const given = nameField === undefined ? '' : textOf(feature, nameField);
    if (given === '') unnamed++;
    const name = given || `#${i + 1}`;
    if (!zones.has(name)) zones.set(name, []);
    for (const polygon of feature.area) zones.get(name)!.push(polygon);
  });
  return { zones, nameField, unnamed, tally };
}

function textOf({ properties }: AreaFeature, field: string): string {
  const value = properties[field];
  return typeof value === 'string' || Number.isFinite(value) ? String(value).trim() : '';
}

function findField(fields: string[], wanted: string, source: Source): string {
  const field =
    fields.find((name) => name === wanted) ?? fields.find((name) => name.toLowerCase() === wanted.toLowerCase());
  if (field !== undefined) return field;
  const choice = fields.length > 0 ? `Its fields are: ${fields.slice(0, 50).join(', ')}.` : 'It has no fields at all.';
  throw new InputError(`${source.name} has no field ${wanted} for --name-field. ${choice}`);
}

/** A field called a name; else, of those that tell most features apart, the one that reads most like names. */
function guessField(fields: string[], features: AreaFeature[], layer: string): string | undefined {
  const scored = fields.map((field) => {
    const values = features.map((feature) => textOf(feature, field)).filter(Boolean);
    if (NAME.test(field) && 2 * values.length >= features.length) return { field, score: 16 };
    if (MEASURE.test(field) && !NAME_LIKE.test(field)) return { field, score: 0 };
    if (new Set(values).size < 0.9 * features.length) return { field, score: 0 };
    const isWords = values.some((value) => Number.isNaN(Number(value)));
    const isFractions = !isWords && values.some((value) => !Number.isInteger(Number(value)));
    const isLikeLayer = field.toLowerCase().startsWith(layer.toLowerCase());
    const score = 1 + (isWords ? 4 : 0) + (NAME_LIKE.test(field) || isLikeLayer ? 2 : 0);
    return { field, score: isFractions ? 0 : score };
  });
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.field;
}
