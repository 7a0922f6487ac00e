import type { LatLngTuple } from 'leaflet';
import { useMemo, useState } from 'preact/hooks';
import type { Places } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { RAMPS, VERMILION } from '../colours.ts';
import { useReport } from '../data.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { drawMark } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import { Select } from '../parts/controls.tsx';

import { keysOf, Legend } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import type { Mode } from './mode.ts';
import { spreadScale } from './places-scale.ts';

const NOUNS = { home: 'home', work: 'workplace' };

/** Homes or workplaces by zone. */
export function useZonesMode(data: Places, label: 'home' | 'work'): Mode {
  const { layers } = useReport().base;
  const used = [...layers.keys()].filter((name) => data.byZone.some((row) => row.layer === name));
  const names = used.length > 0 ? used : [...layers.keys()];
  const filled = used.filter((name) => data.byZone.some((row) => row.layer === name && row.label === label));
  const [layer, setLayer] = useChoice(
    'layer',
    filled.find((name) => name === data.flowLayer) ?? filled[0] ?? names[0],
    names,
  );
  const [zone, setZone] = useState<string>();
  const noun = NOUNS[label];

  const { rows, scale, singles } = useMemo(() => {
    const rows = data.byZone.filter((row) => row.layer === layer && row.label === label);
    rows.sort((a, b) => b.people - a.people);
    const scale = spreadScale(
      RAMPS.area,
      rows.map((row) => row.people),
    );
    return { rows, scale, singles: data.individuals.filter((place) => place.label === label) };
  }, [data, layer, label]);

  const scene = useMemo((): Scene => {
    const placeOf = ({ lat, lon }: Places['individuals'][number]): LatLngTuple => [lat, lon];
    const shaded = rows.flatMap((row) => {
      const area = layers.get(layer)?.get(row.zone);
      const found = { lines: [row.zone, counted(row.people, noun)], choose: () => setZone(row.zone) };
      const { colour } = scale.classes[scale.classOf(row.people)];
      return area ? [{ area, colour, found, chosen: row.zone === zone }] : [];
    });
    const named = shaded.length > 8 ? shaded.filter(({ chosen }) => chosen) : shaded;
    return {
      zoneLayer: layer,
      adjoining: true,
      shaded,
      labels: () => named.map(({ area }) => ({ place: area.centre, text: area.name, strong: true })),
      paint: ({ pen, at }) =>
        singles.forEach((one) => drawMark(pen, at(placeOf(one)), { radius: 3, fill: VERMILION, edgeWidth: 1 })),
      find(place, reach) {
        const one = nearestOf(singles, placeOf, place, reach);
        return one && { lines: [one.objectId, `This person's ${noun}`] };
      },
    };
  }, [layers, layer, rows, scale, singles, zone, noun]);

  const title = label === 'home' ? 'Homes' : 'Workplaces';
  return {
    scene,
    legend: (rows.length > 0 || singles.length > 0) && (
      <Legend
        title={`${title} (people)`}
        keys={[
          ...(rows.length > 0 ? keysOf(scale, 'area') : []),
          singles.length > 0 && { shape: 'circle', colour: VERMILION, label: `One person's ${noun}` },
        ]}
      />
    ),
    panel: (
      <>
        {names.length > 1 && (
          <Select label="Zones" value={layer} options={names.map((name) => [name, name])} onChange={setLayer} />
        )}
        <Table
          key="zones"
          label={`${title} by zone`}
          rows={rows}
          sortedBy={{ title, descending: true }}
          chosen={rows.find((row) => row.zone === zone)}
          onChoose={(row) => setZone(row.zone)}
          empty={`No zone has enough ${noun}s to show.`}
          columns={[
            { title: 'Zone', value: (row) => row.zone },
            { title, value: (row) => row.people, format: formatNumber },
            {
              title: 'Share',
              value: (row) => row.people / data.peopleByLabel[label],
              format: (share) => formatShare(share, 1),
            },
          ]}
        />
      </>
    ),
  };
}
