import type { Scale } from '../colours.ts';
import { formatNumber } from '../format.ts';

/**
 * Classes with about as many different counts each, so that counts that lie close together differ in colour too.
 * Each count stands for `width` whole numbers from itself up.
 */
export function spreadScale(ramp: string[], counts: number[], width = 1): Scale {
  const values = [...new Set(counts)].sort((a, b) => a - b);
  const size = Math.min(ramp.length, values.length);
  const firstOf = (index: number): number => Math.round((index * values.length) / size);
  const ranges = Array.from({ length: size }, (_, i) => [values[firstOf(i)], values[firstOf(i + 1) - 1] + width - 1]);
  return {
    classes: ranges.map(([least, most], i) => ({
      colour: ramp[size === 1 ? ramp.length - 2 : Math.round((i * (ramp.length - 1)) / (size - 1))],
      label: formatRange(least, most),
    })),
    classOf: (count) =>
      Math.max(
        0,
        ranges.findLastIndex(([least]) => least <= count),
      ),
  };
}

export const formatRange = (least: number, most: number): string =>
  least === most ? formatNumber(least) : `${formatNumber(least)}–${formatNumber(most)}`;
