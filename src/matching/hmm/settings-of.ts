import type { Profile } from '../../network/road.ts';
import type { MatcherOptions } from '../options.ts';
import { HABITS } from './habits.ts';
import { PACES } from './pace.ts';
import { Settings } from './settings.ts';

export function settingsOf(profile: Profile, options: MatcherOptions): Settings {
  const { alpha = NaN, tau = NaN, theta = NaN, gamma = NaN, beta = NaN, noiseM = NaN } = options;
  return Object.assign(new Settings(), { alpha, tau, theta, gamma, beta, noiseM }, PACES[profile], HABITS[profile]);
}
