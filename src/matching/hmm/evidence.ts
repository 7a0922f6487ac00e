import { withRoom } from '../../network/arrays.ts';
import type { Network } from '../../network/network.ts';
import { Screen, type Screened } from '../screening/screen.ts';
import { ACCURACY_SIGMAS, type Pings } from '../trace.ts';
import { HABITS, type Habits } from './habits.ts';
import { PACES } from './pace.ts';
import { Survey } from './survey.ts';

/** The radius of a run of pings is this, or so many deviations of a noise that is known to be larger. */
const RUN_RADIUS_M = 12;
const RUN_SIGMAS = 1.8;
/** A tracker with less jitter is steady. */
const STEADY_NOISE_M = 4;
const BESIDE_STAY_PINGS = 2;

/** A trip as `hmm` believes it, before decoding. */
export class Evidence {
  trip!: Screened<Pings>;
  /** By ping; 0 where it is ordinary. */
  noiseFloorM = new Float64Array(64);
  sustainedMps = new Float64Array(64);

  private readonly toldNoiseM: number | undefined;
  private readonly habits: Habits;
  private readonly screen: Screen;
  private readonly survey: Survey;

  constructor(network: Network, toldNoiseM: number | undefined) {
    this.toldNoiseM = toldNoiseM;
    this.habits = HABITS[network.profile];
    this.screen = new Screen(PACES[network.profile]);
    this.survey = new Survey(network);
  }

  weigh(pings: Pings): Screened<Pings> {
    const trip = (this.trip = this.screen.screen(pings, pings.tracker));
    this.screen.sustainedSpeeds(trip, (this.sustainedMps = withRoom(this.sustainedMps, pings.count)));
    const floorsM = (this.noiseFloorM = withRoom(this.noiseFloorM, pings.count)).fill(0, 0, pings.count);
    for (const { firstPing, lastPing, scatterM } of trip.stays) {
      // The pings beside a stay may wander too. Its centre is known better than any of them.
      floorsM.fill(
        scatterM,
        Math.max(0, firstPing - BESIDE_STAY_PINGS),
        Math.min(pings.count, lastPing + 1 + BESIDE_STAY_PINGS),
      );
      floorsM.fill(scatterM / 2, firstPing, lastPing + 1);
    }
    if (this.toldNoiseM === undefined) this.survey.fillFloors(trip, floorsM);
    return trip;
  }

  /** Of a run that begins with this ping. */
  runRadiusM(ping: number): number {
    const { pings, tracker } = this.trip;
    const noiseM = pings.accuracyM[ping] / ACCURACY_SIGMAS || (this.toldNoiseM ?? this.noiseFloorM[ping]);
    if (noiseM >= RUN_RADIUS_M) return RUN_SIGMAS * noiseM;
    return tracker.mostNoiseM < STEADY_NOISE_M ? this.habits.steadyRunRadiusM : RUN_RADIUS_M;
  }
}
