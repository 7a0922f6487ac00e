// Counts of people by zone, in several layers, from which no small count follows by adding or subtracting.
//
// People are kept in blocks of at least `floor`. Each layer in turn splits the blocks by zone, as far as the parts are
// large enough, and a zone counts only whole blocks. So the total, each count, and every number of people that follows
// from them are sums of whole blocks.

/** People who are in the same zones of every layer. */
export interface Neighbours {
  zones: { layer: string; zone: string }[];
  people: number;
}

export interface SafeCounts {
  counts: { layer: string; zone: string; people: number }[];
  /** The layers in which some zone has more people than it shows, because it cuts across the zones of another. */
  partLayers: string[];
}

const total = (groups: readonly Neighbours[]): number => groups.reduce((sum, { people }) => sum + people, 0);

export function safeCounts(everybody: readonly Neighbours[], floor: number): SafeCounts {
  const layers = [...new Set(everybody.flatMap(({ zones }) => zones.map(({ layer }) => layer)))]
    .map((layer) => {
      const whole = countByZone(everybody, layer);
      return { layer, whole, mean: [...whole.values()].reduce((sum, people) => sum + people, 0) / whole.size };
    })
    // The coarsest first: then the counts of layers that nest are all whole.
    .sort((a, b) => b.mean - a.mean || (a.layer < b.layer ? -1 : 1));

  const safe: SafeCounts = { counts: [], partLayers: [] };
  let blocks = [everybody];
  for (const { layer, whole } of layers) {
    const splits = blocks.map((block) => split(block, layer, floor));
    blocks = splits.flatMap(({ parts, rest }) => [...parts, rest]);
    const counted = [
      ...countByZone(
        splits.flatMap(({ parts }) => parts.flat()),
        layer,
      ),
    ];
    for (const [zone, people] of counted) safe.counts.push({ layer, zone, people });
    if (counted.some(([zone, people]) => people < whole.get(zone)!)) safe.partLayers.push(layer);
  }
  return safe;
}

const zonesIn = ({ zones }: Neighbours, layer: string): string[] =>
  zones.flatMap((one) => (one.layer === layer ? one.zone : [])).sort();

function countByZone(groups: readonly Neighbours[], layer: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const group of groups) {
    for (const zone of zonesIn(group, layer)) counts.set(zone, (counts.get(zone) ?? 0) + group.people);
  }
  return counts;
}

/** The parts that can be counted, and the rest. A small rest would follow from the parts, so the smallest joins it. */
function split(
  block: readonly Neighbours[],
  layer: string,
  floor: number,
): { parts: Neighbours[][]; rest: Neighbours[] } {
  const byZones = new Map<string, Neighbours[]>();
  for (const group of block) {
    const key = JSON.stringify(zonesIn(group, layer));
    if (!byZones.has(key)) byZones.set(key, []);
    byZones.get(key)!.push(group);
  }
  const outside = byZones.get('[]') ?? [];
  byZones.delete('[]');
  const all = [...byZones]
    .map(([key, groups]) => ({ key, groups, people: total(groups) }))
    .sort((a, b) => b.people - a.people || (a.key < b.key ? -1 : 1));
  const parts = all.filter(({ people }) => people >= floor).map(({ groups }) => groups);
  const rest = [...outside, ...all.slice(parts.length).flatMap(({ groups }) => groups)];
  const isSmall = total(rest) > 0 && total(rest) < floor;
  return { rest: isSmall ? [...rest, ...(parts.pop() ?? [])] : rest, parts };
}
