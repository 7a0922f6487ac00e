// Categories use the palette of Okabe and Ito, and ramps run from light to dark or from red to blue,
// so that they hold for colour-blind readers. Where two categories meet on a map, shape tells them apart too.
import { formatNumber } from './format.ts';

export const INK = '#1b2432';
export const MUTED = '#5d6878';
export const GRID = '#e7e9ed';
export const GREY = '#a3abb7';
export const BLUE = '#0a6cb8';
export const SKY = '#56b4e9';
export const GREEN = '#009e73';
export const ORANGE = '#e69f00';
export const VERMILION = '#d55e00';
export const PURPLE = '#b3568f';
export const CATEGORIES = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY];

export const RAMPS = {
  area: ['#d6e7f5', '#a6cbe8', '#6aa8d6', '#2f7dbc', '#0d4a8a'],
  volume: ['#eec36b', '#ee9147', '#d9534f', '#962a72', '#3d1466'],
  flow: ['#eba33c', '#e2702f', '#cc3f4e', '#8c2470', '#3d1466'],
  speed: ['#9e0f2b', '#e2602f', '#e3b24a', '#62aed4', '#27549e'],
};

/** Values in classes, each with a colour and a label. */
export interface Scale {
  classes: { colour: string; label: string }[];
  classOf(value: number): number;
}

/** `starts` are the least values of the classes, in order. */
function scaleOf(ramp: string[], starts: number[], label: (start: number, next?: number) => string): Scale {
  const colourAt = (i: number): string =>
    ramp[starts.length === 1 ? ramp.length - 2 : Math.round((i * (ramp.length - 1)) / (starts.length - 1))];
  return {
    classes: starts.map((start, i) => ({ colour: colourAt(i), label: label(start, starts[i + 1]) })),
    classOf: (value) =>
      Math.max(
        0,
        starts.findLastIndex((start) => start <= value),
      ),
  };
}

/** For counts, of which most are small: the greater the skew, the narrower the low classes. */
export function countScale(ramp: string[], most: number, skew = 2.5): Scale {
  const bounds = ramp.map((_, i) => {
    const above = Math.max(1, (most - 1) * (i / ramp.length) ** skew);
    const unit = 10 ** Math.floor(Math.log10(above));
    return Math.round((1 + above) / unit) * unit;
  });
  const starts = [...new Set([1, ...bounds.slice(1).filter((start) => start <= most)])];
  return scaleOf(ramp, starts, (start, next = Math.max(most, start) + 1) =>
    next === start + 1 ? formatNumber(start) : `${formatNumber(start)}–${formatNumber(next - 1)}`,
  );
}

/** Classes of one round width, from about `least` to about `most`. The outer two are open. */
export function evenScale(ramp: string[], most: number, { least = 0, unit = '' } = {}): Scale {
  const rough = most > least ? (most - least) / ramp.length : 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const width = [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough * 0.8)! * power;
  const first = Math.floor(least / width);
  const starts = ramp
    .map((_, i) => (i === 0 ? 0 : Number(((first + i) * width).toPrecision(6))))
    .filter((start, i) => i === 0 || start <= most);
  return scaleOf(ramp, starts, (start, next) =>
    next === undefined ? `${start}${unit} or more` : start === 0 ? `under ${next}${unit}` : `${start}–${next}${unit}`,
  );
}

/** A colour for each state. Ours keep theirs; those that the data names take the rest in turn. */
export function stateColours(states: string[]): (state: string | null) => string {
  const colours = new Map([
    ['full', VERMILION],
    ['empty', BLUE],
    ['normal', GREY],
  ]);
  const used = states.map((state) => colours.get(state));
  const spare = CATEGORIES.filter((colour) => !used.includes(colour));
  states.filter((state) => !colours.has(state)).forEach((state, i) => colours.set(state, spare[i % spare.length]));
  return (state) => (state === null ? '#fff' : (colours.get(state) ?? GREY));
}
