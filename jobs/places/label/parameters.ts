import { z } from 'zod';
import { type Band, DAY_S } from '../../../src/places/labels/diary.ts';
import { WINDOW_DEFAULTS } from '../../../src/places/labels/options.ts';
import { commaList, seconds, text, wholeNumber } from '../../../src/job/parameters.ts';

export const parseBand = (hours: string): Band => hours.split('-').map(Number) as Band;

function band(): z.ZodString {
  const isBand = (hours: string): boolean => {
    const [from, to] = parseBand(hours);
    return /^\d\d?-\d\d?$/.test(hours) && from < 24 && to <= 24 && from !== to;
  };
  return text().refine(isBand, 'expected whole hours such as 9-17 or 22-6');
}

export const labelParameters = z.object({
  method: z
    .enum(['windows', 'hours'])
    .default('windows')
    .describe('windows weighs time over sliding weeks; hours counts pings in two bands of the day'),
  nightHours: band().optional().describe('The hours that show a home; 0-6 by default, and 2-6 for --method hours'),
  workHours: band().optional().describe('The hours that show a workplace; 9-17 by default'),
  workdays: commaList(wholeNumber(1, 7))
    .optional()
    .describe('The working days, with 1 for Monday; 1 to 5 by default, and all for --method hours'),
  homeWindow: seconds(DAY_S, 3650 * DAY_S)
    .prefault(`${WINDOW_DEFAULTS.homeWindowDays}d`)
    .describe('The sliding window for homes, such as 35d'),
  workWindow: seconds(DAY_S, 3650 * DAY_S)
    .prefault(`${WINDOW_DEFAULTS.workWindowDays}d`)
    .describe('The sliding window for workplaces'),
  minNights: wholeNumber(1).default(WINDOW_DEFAULTS.minNights).describe('The nights that make a further home'),
  minWorkdays: wholeNumber(1)
    .default(WINDOW_DEFAULTS.minWorkdays)
    .describe('The days of work in one window that make a workplace'),
});

export type LabelParameters = z.output<typeof labelParameters>;
