import { type DateOrder, isDateWord, parseDate } from './dates.ts';
import { withEnglishHalf, wordsIn } from './words.ts';
import { knownZone, type Zone } from './zone.ts';

/** What a clock showed, as seconds from 1970, and its offset from UTC where the text gives one (else NaN). */
export interface ClockReading {
  localS: number;
  offsetS: number;
  /** Where the text names one. */
  zone?: Zone;
}

export type ClockParser = (text: string) => ClockReading | undefined;

/** Abbreviations with one meaning, in hours. CST, BST and IST have several. */
export const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, JST: 9 },
    ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AEST: 10, AEDT: 11 },
  }),
);

const TIME_OF_DAY = String.raw`(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?`;
const AFTER_TIME = String.raw`\s*(?:([ap])\.? ?m\b\.?)?\s*(?:uhr\s*)?([a-z]{1,4}\b)?\s*([-+]\d\d?(?::?\d\d)?(?![\d/-]))?`;
const CLOCK = new RegExp(String.raw`(?<![\d:])${TIME_OF_DAY}(?![\d:])${AFTER_TIME}`, 'i');
/** 20240131T235959Z, and 31/01/2024 23.59.59 as Italian and Finnish Windows write it. */
const BARE_CLOCK = /^(\d{8}|\S{6,10}(?=[T _]))[T _]?(\d\d|\d(?=\.))[.-]?(\d\d)(?:[.-]?(\d\d))?(?!\d)/;
const MAX_CHARS = 100;

export function secondsOfDay(hours: number, minutes: number, seconds: number, half: string | undefined): number {
  if (half && hours > 12) return half.toLowerCase() === 'p' ? secondsOfDay(hours, minutes, seconds, undefined) : NaN;
  const hour = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const total = hour * 3600 + minutes * 60 + seconds;
  return minutes < 60 && seconds < 61 && (hour < 24 || total === 86_400) ? total : NaN;
}

/** Reads +01:00, -0530 or +1. */
export function parseOffsetS(text: string): number {
  const [, sign, hours, minutes = 0] = /^([-+])(\d\d?):?(\d\d)?$/.exec(text.replace(/^([-+])(\d{3})$/, '$10$2')) ?? [];
  const offsetS = Number(hours) * 3600 + Number(minutes) * 60;
  return offsetS > 18 * 3600 ? NaN : sign === '-' ? 0 - offsetS : offsetS;
}

/** Reads a date with an optional time of day and offset, in any of the ways that people and programs write them. */
export function clockParser(order: DateOrder | undefined): ClockParser {
  let lastDate = '';
  let lastDayS = NaN;
  const dayS = (date: string): number => {
    if (date !== lastDate) [lastDate, lastDayS] = [date, parseDate(date, order)];
    return lastDayS;
  };

  const parsePlain: ClockParser = (text) => {
    let clock = CLOCK.exec(text);
    if (!clock || /^[-+]$/.test(text[clock.index - 1] ?? '')) {
      text = text.trim().replace(BARE_CLOCK, (_, date, h, m, s = '00') => `${date} ${h}:${m}:${s}`);
      clock = CLOCK.exec(text);
    }
    if (!clock) return reading(dayS(text), NaN);

    const [whole, hours, minutes, seconds, half, zoneName, offset] = clock;
    const zoneS = zoneName ? (ZONE_HOURS.get(zoneName.toUpperCase()) ?? NaN) * 3600 : NaN;
    const offsetS = offset ? parseOffsetS(offset) : zoneS;
    if ((zoneName || offset) && Number.isNaN(offsetS)) return undefined;
    const end = clock.index + whole.length;
    // After the time may come the year, and after an offset the zone's name.
    const after = end === text.length ? '' : ` ${text.slice(end)}`;
    const rest = after && !Number.isNaN(offsetS) ? after.replace(/[([].*|\b[A-Z]{2,5}\s*$/, '') : after;
    const timeS = secondsOfDay(Number(hours), Number(minutes), seconds ? Number(seconds.replace(',', '.')) : 0, half);
    return reading(dayS(text.slice(0, clock.index) + rest) + timeS, offsetS);
  };

  return (text) => {
    if (text.length > MAX_CHARS) return undefined;
    const found = parsePlain(text);
    if (found) return found;
    const { rest, zone } = withoutZone(withEnglishHalf(text));
    const again = rest === text ? undefined : parsePlain(rest);
    return again && { ...again, zone };
  };
}

/** Takes an IANA zone out of a time, and the brackets from an abbreviation. */
function withoutZone(text: string): { rest: string; zone?: Zone } {
  const [found, name] = /[([]?\b([A-Z][A-Za-z]+(?:\/[A-Z][\w+-]*){1,2})[)\]]?/.exec(text) ?? [];
  const zone = name ? knownZone(name) : undefined;
  return { rest: zone ? text.replace(found as string, ' ').trim() : text.replace(/[([]([A-Z]{3,4})[)\]]/, '$1'), zone };
}

/** The word that keeps a time from being read, if one does. */
export function unknownWord(text: string): string | undefined {
  if (text.length > MAX_CHARS || clockParser('day-first')(text) || clockParser('month-first')(text)) return undefined;
  const isKnown = (word: string): boolean =>
    isDateWord(word) || ZONE_HOURS.has(word.toUpperCase()) || /^[ap]?m?$/i.test(word);
  return wordsIn(withoutZone(withEnglishHalf(text)).rest).find((word) => !isKnown(word));
}

export const reading = (localS: number, offsetS: number): ClockReading | undefined =>
  Number.isNaN(localS) ? undefined : { localS, offsetS };
