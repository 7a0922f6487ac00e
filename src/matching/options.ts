import { InputError } from '../errors.ts';

export const MODELS = ['hmm', 'inverse-distance', 'nearest'] as const;
export type Model = (typeof MODELS)[number];

/** `hmm` chooses for itself whatever is left out. The other two models then take the published best settings. */
export interface MatcherOptions {
  /** Default `hmm`. */
  model?: Model;
  /** α: how many of the nearest edges are kept for a ping. */
  alpha?: number;
  /** τ: the search radius around a ping, in metres. */
  tau?: number;
  /** θ: the most edges in a path between two candidates, their own two among them. */
  theta?: number;
  /** γ: the longest such path in metres, not counting the candidates' own edges. */
  gamma?: number;
  /** β: the metres by which a route may differ from the straight line for its probability to fall by a factor e. */
  beta?: number;
  /** The tracker's position error on each axis in metres, for the pings that state no accuracy. Only `hmm` uses it. */
  noiseM?: number;
  /** The memory for the paths that `inverse-distance` and `nearest` keep, in MB. It never changes a result. Default 128. */
  routeCacheMb?: number;
}

/** The best settings of Vitali (2019). */
export const PUBLISHED = { alpha: 7, tau: 100, theta: 10, gamma: 500, beta: 10 } as const;
export const DEFAULT_ROUTE_CACHE_MB = 128;

export const OPTION_LIMITS = {
  alpha: { least: 1, most: 100, whole: true },
  tau: { least: 1, most: 5000, whole: false },
  theta: { least: 1, most: 1000, whole: true },
  gamma: { least: 0, most: 100_000, whole: false },
  beta: { least: 0.01, most: 10_000, whole: false },
  noiseM: { least: 1, most: 500, whole: false },
  routeCacheMb: { least: 0, most: 4000, whole: false },
} as const;

export function checkOptions(options: MatcherOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (name === 'model') {
      if (!MODELS.includes(value)) throw new InputError(`model must be one of ${MODELS.join(', ')}, not ${value}.`);
    } else if (Object.hasOwn(OPTION_LIMITS, name)) {
      const { least, most, whole } = OPTION_LIMITS[name as keyof typeof OPTION_LIMITS];
      if (typeof value !== 'number' || !(value >= least && value <= most) || (whole && !Number.isInteger(value))) {
        throw new InputError(
          `${name} must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}, not ${value}.`,
        );
      }
    } else {
      throw new InputError(
        `The matcher has no option ${name}. It has model, ${Object.keys(OPTION_LIMITS).join(', ')}.`,
      );
    }
  }
}
