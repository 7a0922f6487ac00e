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
    expressway: 120,
    bicycle_road: 30,
    cyclestreet: 30,
    nsl_restricted: 48,
  }),
);

/** Where the law of a country or region differs from those: for each word, the limit and where it holds. */
const NATIONAL_LIMITS: Record<string, Record<number, string>> = {
  urban: { 30: 'be-bru', 40: 'ar ph', 60: 'by ru za' },
  rural: { 70: 'be-bru be-vlg', 80: 'ca-on ch dk fr nl no ph', 100: 'at de za', 110: 'ar' },
  trunk: { 90: 'es' },
  motorway: { 100: 'ph', 110: 'by no ru', 113: 'gb uk', 120: 'be ch', 140: 'bg pl' },
  living_street: { 7: 'de', 20: 'lv ru' },
};
const NATIONAL_KMH = new Map<string, number>(
  Object.entries(NATIONAL_LIMITS).flatMap(([word, limits]) =>
    Object.entries(limits).flatMap(([kmh, places]) =>
      places.split(' ').map((place) => [`${place}:${word}`, Number(kmh)] as const),
    ),
  ),
);

/** A `maxspeed` value in km/h: `50`, `30 mph`, `DE:zone30`, or the highest of `50;70`. */
export function parseSpeedKmh(text: string): number | undefined {
  let highest = 0;
  for (const value of text.toLowerCase().split(/[;|]/)) {
    const limit = value.trim().replace(/^[a-z-]+:(zone:?)?/, '');
    const number = /^(\d+(?:[.,]\d+)?) ?(mph|knots|km\/?h|kph)?$/.exec(limit);
    const kmh = number
      ? Number(number[1].replace(',', '.')) * (UNITS_KMH[number[2]] ?? 1)
      : (NATIONAL_KMH.get(value.trim()) ?? NAMED_KMH.get(limit));
    highest = Math.max(highest, kmh ?? 0);
  }
  return highest > 0 && highest < Infinity ? Math.round(highest * 10) / 10 : undefined;
}

/** A `duration` value: minutes, `hh:mm`, `hh:mm:ss`, or ISO 8601's `PT1H30M`. */
export function parseDurationS(text: string): number | undefined {
  if (/^\d+$/.test(text)) return 60 * Number(text);
  const parts = /^(\d+):(\d\d)(?::(\d\d))?$/.exec(text) ?? /^PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?$/.exec(text);
  return parts ? 3600 * Number(parts[1] ?? 0) + 60 * Number(parts[2] ?? 0) + Number(parts[3] ?? 0) : undefined;
}
