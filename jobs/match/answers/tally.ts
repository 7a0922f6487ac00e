import { DOUBTFUL_ROUTE, HIGH_NOISE_M } from '../../../src/report/doubts.ts';
import type { MatchCounts } from '../outcome.ts';
import { openAnswer, type TripAnswer } from './trip-answer.ts';

const NO_TOTALS = { trips: 0, lengthM: 0, judgedM: 0, rightM: 0, doubtful: 0, noisy: 0, noiseM: 0, untrusted: 0 };

/** Counts, answer by answer, what `assessMatch` asks of the matched tables. */
export class OutcomeTally {
  private readonly groups = new Map<string, MatchCounts['groups'][number]>();
  private readonly points: Record<string, number> = {};

  add(answer: TripAnswer): void {
    const { summary, lines } = openAnswer(answer);
    const { route_confidence: belief, noise_m: noiseM } = summary;
    const [status, lengthM] = [summary.status!, summary.length_m!];
    if (!this.groups.has(status)) this.groups.set(status, { status, ...NO_TOTALS });
    const group = this.groups.get(status)!;
    group.trips++;
    group.lengthM += lengthM;
    if (belief !== null) {
      group.judgedM += lengthM;
      group.rightM += lengthM * belief;
      group.doubtful += +(belief < DOUBTFUL_ROUTE && lengthM > 0);
    }
    if (noiseM !== null && noiseM > HIGH_NOISE_M) {
      group.noisy++;
      group.noiseM += noiseM;
    }
    group.untrusted += +(summary.clock_trusted === false);

    if (summary.matched_points === answer.points) return this.count('matched', answer.points);
    for (const line of lines) for (const point of line.rows('points', ['status'])) this.count(point.status!, 1);
  }

  counts(): MatchCounts {
    const points = Object.entries(this.points).sort((a, b) => b[1] - a[1]);
    return { groups: [...this.groups.values()], points: Object.fromEntries(points) };
  }

  private count(status: string, points: number): void {
    this.points[status] = (this.points[status] ?? 0) + points;
  }
}
