import type { Calendar } from './diary.ts';

export interface WindowOptions extends Calendar {
  /** The sliding windows, in days on which the person was seen. */
  homeWindowDays: number;
  workWindowDays: number;
  /** The nights that make a home, and the days in one window that make a workplace. Short records need fewer. */
  minNights: number;
  minWorkdays: number;
}

export const WINDOW_DEFAULTS: WindowOptions = {
  nightHours: [0, 6],
  workHours: [9, 17],
  workdays: [1, 2, 3, 4, 5],
  homeWindowDays: 35,
  workWindowDays: 56,
  minNights: 10,
  minWorkdays: 5,
};

/** Campana's bands, which hold on every day of the week. */
export const HOURS_DEFAULTS: Calendar = { nightHours: [2, 6], workHours: [9, 17], workdays: [1, 2, 3, 4, 5, 6, 7] };
