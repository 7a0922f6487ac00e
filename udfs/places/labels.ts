import { defineUdf } from '../../src/pipe/udf.ts';
import type { WindowOptions } from '../../src/places/labels/options.ts';
import { labelByWindows } from '../../src/places/labels/windows.ts';

/** The labels of one person's places. `from_s` and `to_s` are on the local clock. */
export default defineUdf({
  name: 'labels',
  inputs: {
    visits: { place_id: 'string', arrived_at: 'timestamp', left_at: 'timestamp', from_s: 'bigint', to_s: 'bigint' },
  },
  outputs: { labels: { place_id: 'string', label: 'string', valid_from: 'timestamp', valid_to: 'timestamp' } },
  start: (options: WindowOptions) => (group) => {
    const { place_id, arrived_at, left_at, from_s, to_s } = group.visits;
    const visits = place_id
      .map((place, i) => ({
        place: place!,
        fromS: from_s[i],
        toS: to_s[i],
        arrivedAt: arrived_at[i],
        leftAt: left_at[i],
      }))
      .sort((a, b) => a.arrivedAt - b.arrivedAt || a.leftAt - b.leftAt || (a.place < b.place ? -1 : 1));
    const periods = labelByWindows(visits, options);
    return {
      labels: {
        place_id: periods.map(({ place }) => place),
        label: periods.map(({ label }) => label),
        valid_from: periods.map(({ first }) => visits[first].arrivedAt),
        valid_to: periods.map(({ last }) => visits[last].leftAt),
      },
    };
  },
});
