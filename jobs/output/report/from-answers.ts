// The matching and the trips of the page, gathered from the matcher's answers as they pass, without a query.
import { type Page, SpillFile } from '../../../src/formats/spill.ts';
import { beliefIn, GUESSED_EDGE, HIGH_NOISE_M } from '../../../src/report/doubts.ts';
import type { Guess, Matching, Trips } from '../../../src/report/payload.ts';
import { AnswerLine, openAnswer, type TripAnswer } from '../../match/answers/trip-answer.ts';
import { type Candidate, type ChosenTrips, fitTrips, settleChoice } from './choose-trips.ts';
import { PAGE_LIMITS, type PageLimits } from './limits.ts';
import { CONFIDENCE_BINS, type MatchingGroup, matchingOf } from './overview.ts';
import { rounded } from './source.ts';
import { sparkHash } from './spark-hash.ts';
import { assembleTrips, type TripDetails } from './trips.ts';

type Contender = Omit<Candidate, 'reason'>;
/** A contender, and where its lines wait. */
type Entry = { trip: Contender; pages: Page[] };

const millis = (micros: number | null): number | null => (micros === null ? null : Math.floor(micros / 1000));
const byDraw = (a: Contender, b: Contender): number => a.draw - b.draw || (a.id < b.id ? -1 : 1);

/** The first so many trips in some order. */
class Shortlist {
  readonly entries: Entry[] = [];

  constructor(
    private readonly size: number,
    private readonly order: (a: Contender, b: Contender) => number,
  ) {}

  /** Says whether it took the entry. */
  offer(entry: Entry): boolean {
    const { entries, size, order } = this;
    let at = entries.length;
    while (at > 0 && order(entry.trip, entries[at - 1].trip) < 0) at--;
    if (at === size) return false;
    entries.splice(at, 0, entry);
    if (entries.length > size) entries.pop();
    return true;
  }
}

/** It chooses the trips that `chooseTrips` would. Their lines wait on disk: call `close` at the end. */
export class AnswerGatherer {
  private readonly file = new SpillFile();
  private readonly groups = new Map<string, MatchingGroup>();
  private readonly lists: Record<'doubtful' | 'random', Shortlist>;
  private count = 0;

  constructor(
    private readonly sample: number,
    private readonly limits: PageLimits = PAGE_LIMITS,
  ) {
    this.lists = {
      doubtful: new Shortlist(
        Math.ceil(sample / 2),
        (a, b) => (beliefIn(a) ?? -1) - (beliefIn(b) ?? -1) || byDraw(a, b),
      ),
      random: new Shortlist(sample, byDraw),
    };
  }

  add(answer: TripAnswer): void {
    const { summary, lines } = openAnswer(answer);
    const trip: Contender = {
      id: answer.tripId,
      objectId: answer.objectId,
      lengthM: summary.length_m,
      startedAt: millis(answer.startedAtUs),
      endedAt: millis(answer.endedAtUs),
      points: answer.points,
      status: summary.status,
      confidence: summary.confidence,
      routeConfidence: summary.route_confidence,
      noiseM: summary.noise_m,
      clockTrusted: summary.clock_trusted,
      matchedPoints: summary.matched_points,
      error: summary.error,
      draw: sparkHash(answer.tripId),
    };
    this.count++;
    this.addToGroup(trip);
    const entry: Entry = { trip, pages: [] };
    const taken = [this.lists.doubtful.offer(entry), this.lists.random.offer(entry)];
    if (taken.includes(true)) entry.pages = lines.map(({ bytes }) => this.file.append(bytes));
  }

  /** Undefined without a trip. */
  matching(): Matching | undefined {
    return this.count > 0 ? matchingOf(this.groups.values()) : undefined;
  }

  /** The trips whose pings `trips` will ask for. */
  shownIds(): string[] {
    return this.chosen().trips.map(({ id }) => id);
  }

  /** `pingsOf` gives a trip's rows of `trip_points` in order, up to `limits.pingsATrip` of them. */
  trips(pingsOf: (id: string) => TripDetails['pings'], nameOf: (edgeId: string) => string | null): Trips | undefined {
    const chosen = this.chosen();
    if (chosen.trips.length === 0) return undefined;
    const { pingsATrip } = this.limits;
    const entries = Object.values(this.lists).flatMap((list) => list.entries);
    const pagesOf = new Map(entries.map(({ trip, pages }) => [trip.id, pages]));
    return assembleTrips(chosen, pingsATrip, (id) => {
      const lines = pagesOf.get(id)!.map((page) => {
        const bytes = Buffer.allocUnsafe(page.length);
        this.file.read(page, bytes);
        return new AnswerLine(bytes);
      });
      const edges = lines.flatMap((line) => line.rows('edges', ['part', 'edge_id', 'length_m', 'confidence']));
      const snaps: TripDetails['snaps'] = [];
      for (const line of lines) {
        if (snaps.length >= pingsATrip) break;
        snaps.push(...(line.rows('points', ['seq', 'status', 'lat', 'lon', 'confidence']) as TripDetails['snaps']));
      }
      return {
        wkt: lines[0].rows('trips', ['wkt'])[0].wkt,
        guesses: guessesOf(edges as Passage[]),
        pings: pingsOf(id),
        snaps,
        streets: edges.slice(0, pingsATrip).flatMap(({ edge_id }) => nameOf(edge_id!) ?? []),
      };
    });
  }

  close(): void {
    this.file.close();
  }

  private chosen(): ChosenTrips {
    const candidates = (['doubtful', 'random'] as const).flatMap((reason) =>
      this.lists[reason].entries.map(({ trip }) => ({ ...trip, reason })),
    );
    return settleChoice(fitTrips(candidates, this.sample, this.limits), this.count);
  }

  private addToGroup(trip: Contender): void {
    const belief = beliefIn(trip);
    const [status, bin] = [trip.status!, belief === null ? null : Math.floor(belief * CONFIDENCE_BINS)];
    const key = `${status} ${bin}`;
    if (!this.groups.has(key)) {
      this.groups.set(key, { status, bin, trips: 0, points: 0, matched: 0, lengthM: 0, noisy: 0, untrusted: 0 });
    }
    const group = this.groups.get(key)!;
    group.trips++;
    group.points += trip.points;
    group.matched += trip.matchedPoints!;
    group.lengthM += trip.lengthM!;
    group.noisy += +((trip.noiseM ?? 0) > HIGH_NOISE_M);
    group.untrusted += +(trip.clockTrusted === false);
  }
}

type Passage = { part: number; length_m: number; confidence: number | null };

/** As `gatherGuesses` has them. */
function guessesOf(passages: Passage[]): Guess[] {
  const partsM: number[] = [];
  const stretches: Guess[] = [];
  let open: Guess | undefined;
  for (const { part, length_m, confidence } of passages) {
    const from = partsM[part] ?? 0;
    const to = (partsM[part] = from + length_m);
    if (confidence === null || confidence >= GUESSED_EDGE) open = undefined;
    else if (open?.part === part) open.to = to;
    else stretches.push((open = { part, from, to }));
  }
  return stretches
    .filter(({ part }) => partsM[part] > 0)
    .map(({ part, from, to }) => ({ part, from: rounded(from / partsM[part], 6), to: rounded(to / partsM[part], 6) }));
}
