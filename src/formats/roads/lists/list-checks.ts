import { ReadingError } from '../../../errors.ts';
import type { Profile, RoadEdge } from '../../../network/road.ts';
import { type Cohesion, CohesionMeter, describePieces, isLoose, isScattered, MIN_EDGES_TO_JUDGE } from '../cohesion.ts';
import { Groups, Key } from '../groups.ts';
import { isFootway, isMotorised } from '../profiles.ts';
import type { SpillFile } from '../../spill.ts';

const BY_POSITION = 'Join the lines by position, with --column source=none --column target=none.';

const count = (number: number): string => number.toLocaleString('en-US');

/** Whether the edges of a list make sense as a network. It stops what would be nonsense, and warns of what is odd. */
export class ListChecks {
  private readonly ids: Groups;
  private readonly key = new Key();
  private readonly meter: CohesionMeter;
  private footways = 0;

  constructor(
    file: SpillFile,
    private readonly list: { name: string; hasNodes: boolean; profile: Profile },
  ) {
    this.ids = new Groups(file);
    this.meter = new CohesionMeter(file);
  }

  /** `part` is the number of the file, and `row` the line in it. */
  add(edge: RoadEdge, part: number, row: number): void {
    if (edge.highway !== null && isFootway(edge.highway)) this.footways++;
    this.ids.add(this.key.of(edge.edgeId), part, row);
    this.meter.add(edge);
  }

  requireDistinctIds(files: string[]): void {
    this.ids.drain(({ size, firsts: parts, seconds: rows }) => {
      if (size === 1) return;
      throw new ReadingError(
        `${files[parts[1]]}:${rows[1]}: this edge has the id of the one at ${files[parts[0]]}:${rows[0]}. ` +
          'Name a column of distinct ids with --column edge_id=NAME, or number the rows with --column edge_id=none.',
      );
    });
  }

  /** The warnings. */
  judge(repeatedShare: number): string[] {
    const cohesion = this.meter.measure();
    const warnings = [
      this.judgeJunctions(cohesion),
      this.judgePieces(cohesion),
      judgeRepeats(repeatedShare),
      this.judgeClasses(),
    ];
    return warnings.filter((warning) => warning !== undefined);
  }

  private judgeJunctions({ edges, junctions, torn }: Cohesion): string | undefined {
    if (torn === 0) return undefined;
    const fault =
      `${count(torn)} of the ${count(junctions)} junctions of ${this.list.name} lie at several places. ` +
      `Either lines are drawn from target to source, or node ids repeat, as when a spreadsheet has rounded them. ${BY_POSITION}`;
    if (edges >= MIN_EDGES_TO_JUDGE && torn > junctions / 5) throw new ReadingError(fault);
    return fault;
  }

  private judgePieces(cohesion: Cohesion): string | undefined {
    if (!isLoose(cohesion) && !isScattered(cohesion)) return undefined;
    const { touching, pieces, looseEnds } = cohesion;
    const fault = `${this.list.name} is in ${describePieces(cohesion)}`;
    if (this.list.hasNodes && touching >= pieces) {
      const advice = `${fault}: edges that touch have different node ids there. ${BY_POSITION}`;
      if (isLoose(cohesion) && touching > looseEnds / 2) throw new ReadingError(advice);
      return advice;
    }
    if (!isLoose(cohesion)) return `${fault}. No route leads from one to another.`;
    return `${fault}, so routes will break. Split the lines at their junctions, and snap ends that nearly meet.`;
  }

  private judgeClasses(): string | undefined {
    if (this.footways === 0 || !isMotorised(this.list.profile)) return undefined;
    return (
      `Vehicles will be matched to footways, paths and steps too, which are ${count(this.footways)} of the edges. ` +
      'Remove those rows, or add --profile foot or --profile bicycle.'
    );
  }
}

function judgeRepeats(share: number): string | undefined {
  if (share < 0.25) return undefined;
  return (
    `Streets are there twice: ${Math.round(100 * share)}% of the rows repeat another, and traffic will be shared out ` +
    'between the copies. Remove the repeats, or name the column that makes them one-way with --column oneway=NAME.'
  );
}
