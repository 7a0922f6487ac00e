import type { Field } from './fields.ts';

export function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

const keys = new Map<string, string>();

/** A name without letter case, accents and punctuation. */
export const nameKey = (name: string): string => wordsOf(name).join('');

export function listedKey(name: string): string {
  if (!keys.has(name)) keys.set(name, nameKey(name));
  return keys.get(name) as string;
}

/** The unit of `field` that a column's name ends in. */
export function unitOf(column: string, field: Field): string | undefined {
  const words = wordsOf(column);
  const endings = [words.slice(-2).join(''), words.at(-1) ?? ''];
  const stated = words.length > 1 ? endings.find((ending) => Object.hasOwn(field.units ?? {}, ending)) : undefined;
  return stated ?? Object.entries(field.impliedUnits ?? {}).find(([name]) => name === words.join(''))?.[1];
}

/** How well a column's name fits a field: the lower the better, and Infinity for not at all. */
export function rank(column: string, ourName: string, field: Field): number {
  const bare = column.replace(/[([（].*/, '');
  const leaf = bare.slice(bare.lastIndexOf('.') + 1);
  const unit = unitOf(column, field);
  const spellings = (name: string): string[] => {
    const key = nameKey(name);
    return unit && key.endsWith(unit) ? [key, key.slice(0, -unit.length)] : [key];
  };
  const [whole, last] = [[nameKey(column), ...spellings(bare)], spellings(leaf)];
  const usual = [ourName, ...(field.names ?? [])].map(listedKey);
  if (usual.some((key) => whole.includes(key))) return 0;
  if (usual.some((key) => last.includes(key))) return 1;
  // `payload.device.id`
  if (bare.includes('.') && usual.includes(nameKey(bare.split('.').slice(-2).join('.')))) return 1.5;
  const weak = (field.weakNames ?? []).map(listedKey);
  const weakRank = weak.findIndex((key) => whole.includes(key) || (key !== 'id' && last.includes(key)));
  if (weakRank >= 0) return 2 + weakRank;
  const words = wordsOf(column);
  return field.words?.some((word) => words.includes(listedKey(word))) ? 2 + weak.length : Infinity;
}
