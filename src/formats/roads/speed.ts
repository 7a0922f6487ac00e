const UNITS_KMH: Record<string, number> = { mph: 1.609344, knots: 1.852 };

/** Typical values of the limits that are written as words, alone or after a country: `IT:urban`. */
const NAMED_KMH = new Map(
  Object.entries({
    none: 130,
    motorway: 130,
    trunk: 100,
    nsl_dual: 113,
    nsl_single: 97,
    rural: 90,
    urban: 50,
    living_street: 10,
    walk: 7,
  }),
);

/** A `maxspeed` value in km/h: `50`, `30 mph`, `DE:zone30`, or the highest of `50;70`. */
export function parseSpeedKmh(text: string): number | undefined {
  let highest = 0;
  for (const value of text.toLowerCase().split(/[;|]/)) {
    const limit = value.trim().replace(/^[a-z-]+:(zone:?)?/, '');
    const number = /^(\d+(?:[.,]\d+)?) ?(mph|knots|km\/?h|kph)?$/.exec(limit);
    const kmh = number ? Number(number[1].replace(',', '.')) * (UNITS_KMH[number[2]] ?? 1) : NAMED_KMH.get(limit);
    highest = Math.max(highest, kmh ?? 0);
  }
  return highest > 0 ? Math.round(highest * 10) / 10 : undefined;
}
