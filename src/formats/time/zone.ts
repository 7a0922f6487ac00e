import { InputError } from '../../errors.ts';

const DAY_S = 86_400;

/** The offsets around one day, and the instant at which the first gives way to the second. */
interface Offsets {
  beforeS: number;
  afterS: number;
  changeS: number;
}

/** An IANA zone. Intl takes microseconds for each question, so it is asked about each day only once. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly days = new Map<number, Offsets>();

  constructor(name: string) {
    try {
      this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    } catch {
      throw new InputError(`The time zone "${name}" is unknown. Give an IANA name, as in --time-zone Europe/Rome.`);
    }
  }

  /**
   * The offsets that a local clock reading can have: the same twice on an ordinary day. In the hour that repeats the
   * first is the greater, and in the hour that is skipped it is the lesser.
   */
  offsetsAt(localS: number): [firstS: number, secondS: number] {
    const { beforeS, afterS, changeS } = this.around(Math.floor(localS / DAY_S));
    const fitsBefore = localS - beforeS < changeS;
    const fitsAfter = localS - afterS >= changeS;
    if (fitsBefore === fitsAfter) return [beforeS, afterS];
    return fitsBefore ? [beforeS, beforeS] : [afterS, afterS];
  }

  /** The offset at an instant. */
  offsetAt(instantS: number): number {
    const { beforeS, afterS, changeS } = this.around(Math.floor(instantS / DAY_S));
    return instantS < changeS ? beforeS : afterS;
  }

  private around(day: number): Offsets {
    let offsets = this.days.get(day);
    if (offsets) return offsets;
    let [low, high] = [(day - 1) * DAY_S, (day + 2) * DAY_S];
    const [beforeS, afterS] = [this.offsetS(low), this.offsetS(high)];
    while (beforeS !== afterS && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.offsetS(middle) === beforeS) low = middle;
      else high = middle;
    }
    this.days.set(day, (offsets = { beforeS, afterS, changeS: high }));
    return offsets;
  }

  private offsetS(instantS: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(instantS * 1000)) ?? [];
    return (sign === '+' || !sign ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}

const MAX_NAMES = 2000;
const zones = new Map<string, Zone | undefined>();

/** Undefined for UTC, in which there is nothing to convert. Throws where the name is unknown. */
export const zoneNamed = (name: string): Zone | undefined =>
  name === 'UTC' ? undefined : (knownZone(name) ?? new Zone(name));

/** The zone of a name that a file gives, if there is one. */
export function knownZone(name: string): Zone | undefined {
  if (!zones.has(name) && zones.size < MAX_NAMES) {
    try {
      zones.set(name, new Zone(name));
    } catch {
      zones.set(name, undefined);
    }
  }
  return zones.get(name);
}
