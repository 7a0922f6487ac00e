import { centreOfHexagon, outlineOfHexagon } from '../../../src/places/hexagons.ts';
import type { BaseMap, Patterns, Places } from '../../../src/report/payload.ts';
import type { LayerFacts } from '../../places/shared/layers.ts';
import { packWkt } from './shapes.ts';
import type { Source } from './source.ts';

/** Adds the cells of grids that the views name, and no others: a cell that is drawn shows that somebody is there. */
export function withHexagons(source: Source, base: BaseMap, places?: Places, patterns?: Patterns): BaseMap {
  const gridOf = (table: string): string | undefined => source.facts<LayerFacts>(table).grid;
  const ends = (pairs: { from: string; to: string }[] = []): string[] => pairs.flatMap(({ from, to }) => [from, to]);
  const named: [grid: string | undefined, cells: string[]][] = [
    [
      gridOf('staypoint_zones'),
      places?.byZone.flatMap(({ layer, zone }) => (layer === gridOf('staypoint_zones') ? zone : [])) ?? [],
    ],
    [gridOf('flows'), ends(places?.flows)],
    [gridOf('commutes'), ends(places?.commutes)],
    [gridOf('region_sets'), patterns?.singles.flatMap(({ regions }) => regions) ?? []],
  ];
  const layers = new Map(named.flatMap(([grid, cells]) => (grid ? cells.map((cell) => [cell, grid] as const) : [])));
  const cells = [...layers].map(([name, layer]) => ({
    layer,
    name,
    ...centreOfHexagon(name),
    rings: packWkt(outlineOfHexagon(name)),
  }));
  return { ...base, zones: [...base.zones, ...cells] };
}
