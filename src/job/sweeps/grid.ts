import { InputError } from '../../errors.ts';
import { formatCount } from '../wording.ts';

export const MAX_SETTINGS = 1000;

/** One value from each list. A list that was left out gives null. */
export type SettingOf<Lists> = {
  [Name in keyof Lists]-?: Lists[Name] extends readonly (infer Value)[]
    ? Value
    : (NonNullable<Lists[Name]> extends readonly (infer Value)[] ? Value : never) | null;
};

/** Every combination of the lists' values, once, with the last list changing fastest. */
export function gridOf<Lists extends Record<string, readonly unknown[] | undefined>>(lists: Lists): SettingOf<Lists>[] {
  const axes = Object.entries(lists).map(([name, values]) => ({ name, values: [...new Set(values ?? [null])] }));
  const size = axes.reduce((product, { values }) => product * values.length, 1);
  if (size > MAX_SETTINGS) {
    throw new InputError(
      `These lists make ${formatCount(size)} settings, and a sweep takes ${formatCount(MAX_SETTINGS)} at most. Shorten them.`,
    );
  }
  return axes.reduce<object[]>(
    (settings, { name, values }) =>
      settings.flatMap((setting) => values.map((value) => ({ ...setting, [name]: value }))),
    [{}],
  ) as SettingOf<Lists>[];
}
