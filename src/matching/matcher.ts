import { InputError } from '../errors.ts';
import { Network } from '../network/network.ts';
import { CandidateSearch } from './candidate-search.ts';
import { Hmm } from './hmm/hmm.ts';
import type { Match } from './match.ts';
import { DEFAULT_ROUTE_CACHE_MB, PUBLISHED, checkOptions, type MatcherOptions } from './options.ts';
import { InverseDistance, type CandidateSource } from './inverse-distance/inverse-distance.ts';
import { PathSearch } from './inverse-distance/paths.ts';
import { checkTrace, type Trace } from './trace.ts';

export interface Matcher {
  /** Finds the route of one trip. The result never depends on the trips matched before it. */
  match(trace: Trace): Match;
}

/** Keep one matcher for all the trips on a network: it reuses its memory and its cached paths. */
export function createMatcher(network: Network, options: MatcherOptions = {}): Matcher {
  if (!(network instanceof Network)) {
    throw new InputError('createMatcher needs a road network, as in createMatcher(await readNetwork(path)).');
  }
  checkOptions(options);
  if ((options.model ?? 'hmm') === 'hmm') {
    const hmm = new Hmm(network, options);
    return { match: (trace) => hmm.match(trace) };
  }
  const model = publishedModel(network, options);
  return { match: (trace) => model.match(checkTrace(trace)) };
}

/** `nearest` is the published method left with no choice of edge. */
function publishedModel(network: Network, options: MatcherOptions): InverseDistance {
  const { tau = PUBLISHED.tau, theta = PUBLISHED.theta, gamma = PUBLISHED.gamma, beta = PUBLISHED.beta } = options;
  const alpha = options.model === 'nearest' ? 1 : (options.alpha ?? PUBLISHED.alpha);
  const search = new CandidateSearch(network, true);
  const candidates: CandidateSource = ({ lat, lon }, ping, into) =>
    search.at(lat[ping], lon[ping]).nearestEdges(tau, alpha, into);
  const paths = new PathSearch(network, { theta, gamma }, options.routeCacheMb ?? DEFAULT_ROUTE_CACHE_MB);
  return new InverseDistance({ candidates, paths, network }, beta);
}
