import { InputError } from '../errors.ts';

/** Spreads 13 bits over the even places of 26. */
function spread(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** A position's place on a Z-curve with cells of about 200 m. It repeats every 13°, which does no harm. */
export function zCurve(lonUnits: number, latUnits: number): number {
  return spread((lonUnits >> 14) & 0x1fff) * 2 + spread((latUnits >> 14) & 0x1fff);
}

/** Orders the added edges by place (26 bits), then by id. `order` gives, for each edge number, which one was added. */
export function numberEdges(
  ids: string[],
  placeOf: (added: number) => number,
): { order: Int32Array; edgesById: Int32Array } {
  const byId = ids.map((_, added) => added).sort((a, b) => (ids[a] < ids[b] ? -1 : ids[a] > ids[b] ? 1 : 0));
  const keys = new Float64Array(ids.length);
  byId.forEach((added, rank) => {
    if (rank > 0 && ids[added] === ids[byId[rank - 1]]) {
      throw new InputError(`Two edges have the id ${ids[added]}: each needs its own.`);
    }
    keys[rank] = placeOf(added) * 2 ** 27 + rank;
  });
  const order = new Int32Array(ids.length);
  const edgesById = new Int32Array(ids.length);
  keys.sort().forEach((key, edge) => {
    order[edge] = byId[key % 2 ** 27];
    edgesById[key % 2 ** 27] = edge;
  });
  return { order, edgesById };
}
