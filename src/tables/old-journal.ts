import type { Catalog, Properties } from './catalog.ts';
import type { Journal } from './journal.ts';
import { FORMAT_PROPERTY, unpackJson, VERSION_PROPERTY } from './properties.ts';
import type { Switch } from './switch.ts';

const SWITCH_PROPERTY = 'tragitto.switch.';

interface OldSwitch {
  table: string;
  staged: string;
  location: string;
  builtOn?: string;
  properties: Properties;
}

/**
 * The journal that a run of format 1 left, in today's terms. That run swapped the locations of the live and the staged
 * table and dropped the staged one, table by table, so there is no way back.
 */
export async function readOldJournal(catalog: Catalog, lock: Properties, trash: string): Promise<Journal | undefined> {
  const switches: Switch[] = [];
  for (const [name, packed] of Object.entries(lock)) {
    if (!name.startsWith(SWITCH_PROPERTY)) continue;
    const { table, staged, location, builtOn, properties } = unpackJson<OldSwitch>(packed);
    const [live, scratch] = [await catalog.describe(table), await catalog.describe(staged)];
    if (!scratch) continue;
    const version = live?.properties[VERSION_PROPERTY] ?? 'none';
    const isOvertaken = builtOn && ![builtOn, properties[VERSION_PROPERTY]].includes(version);
    // Such a run stopped before its first switch.
    if (live && (!live.properties[FORMAT_PROPERTY] || isOvertaken)) return undefined;
    const previous = live && { ...live, location: live.location === location ? scratch.location : live.location };
    const next = { ...scratch, location, properties: { ...scratch.properties, ...properties } };
    // Dropping it must not delete the earlier files, unless they are ours.
    if (version === properties[VERSION_PROPERTY]) await catalog.setLocation(staged, `${location}_empty`);
    switches.push({ table, staged, folder: location, previous, next });
  }
  return switches.length > 0 ? { switches, trash, direction: 'forward' } : undefined;
}
