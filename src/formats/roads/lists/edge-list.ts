import { InputError } from '../../../errors.ts';
import type { RoadEdge } from '../../../network/road.ts';
import { knownNames } from '../../records/recognise.ts';
import type { Source } from '../../source.ts';
import { openTable } from '../../table/open-table.ts';
import { Tally } from '../../tally.ts';
import { EDGES_A_BATCH, type ListOptions, type RoadStream } from '../road-stream.ts';
import { SpillFile } from '../../spill.ts';
import { EDGE_FIELDS } from './edge-fields.ts';
import { CLOSED, type Line, type ListReader, OTHERS_ROAD, OUT_OF_RANGE } from './lines.ts';
import { ListChecks } from './list-checks.ts';
import { isOverture, overtureList } from './overture.ts';
import { plainList } from './plain-list.ts';
import { RowSpool } from './row-spool.ts';
import { SharedVertices } from './shared-vertices.ts';
import { Transitions } from './transitions.ts';
import { fateOf, Twins } from './twins.ts';

const OTHER_DIRECTION = 'the other direction of a two-way street';

/**
 * The roads of a table with a line a row, which may come in several parts. The rows wait on disk, since what one means
 * depends on the others. `beside` finds a table that belongs with the list.
 */
export async function edgeListRoads(
  parts: Source[],
  options: ListOptions,
  beside: (stem: string) => Promise<Source | undefined>,
): Promise<RoadStream> {
  const transitions = new Transitions(options.profile);
  async function open(source: Source): Promise<ListReader> {
    const table = await openTable(source, knownNames(EDGE_FIELDS, options.column), options);
    if (table.sample.length === 0 && parts.length === 1) throw new InputError(`${source.name} has no rows.`);
    const isPlain = !isOverture(table) || Object.keys(options.column ?? {}).length > 0;
    return isPlain ? plainList(table, options, beside) : overtureList(table, source, options, transitions);
  }
  const first = await open(parts[0]);
  const { hasNodes, twins: policy } = first;
  const name = parts.length === 1 ? parts[0].name : `${parts[0].name} and the other parts`;
  const tally = new Tally();

  async function readRows(file: SpillFile, add: (line: Line) => void): Promise<RowSpool> {
    const spool = new RowSpool(file);
    let rowNumber = 0;
    for (const [part, source] of parts.entries()) {
      const { table, needed, read } = part === 0 ? first : await open(source);
      for await (const { rows, lines: places } of table.batches(tally, needed)) {
        rows.forEach((row, i) => {
          const all = read(row, ++rowNumber);
          if (typeof all === 'string') return tally.drop(all, source.name, places[i]);
          if (options.openOnly && all.every(({ closure }) => closure))
            return tally.drop(CLOSED, source.name, places[i]);
          tally.kept++;
          all.forEach(add);
          spool.push({ lines: all, part, place: places[i] });
        });
      }
    }
    const advice =
      OUT_OF_RANGE in tally.counts() ? 'They look projected: name their system, as in --crs EPSG:32632.' : '';
    const otherAdvice = OTHERS_ROAD in tally.counts() ? 'Say who travels, with --profile.' : '';
    tally.requireMostlyGood(name, { harmless: [OTHERS_ROAD, CLOSED], advice: advice || otherAdvice });
    return spool;
  }

  async function* edges(): AsyncGenerator<RoadEdge[]> {
    const file = new SpillFile();
    try {
      const twins = new Twins(file);
      const vertices = hasNodes ? undefined : new SharedVertices(file);
      const rows = await readRows(file, (line) => {
        twins.add(line);
        vertices?.add(line);
      });
      const { roles, repeatedShare } = twins.pair(policy);
      if (roles && policy && (policy.loneAreOneway || !policy.merge)) stream.warnings.push(describeTwins(policy.merge));

      const checks = new ListChecks(file, { name, hasNodes, profile: options.profile });
      const batch: RoadEdge[] = [];
      let index = 0;
      for (const { lines, part, place } of rows) {
        const pieces: Line[] = [];
        for (const line of lines) {
          const fate = roles && policy ? fateOf(roles[index++], policy) : 'kept';
          if (fate === 'oneway') line.oneway = true;
          const cut = vertices?.split(line) ?? [line];
          if (fate !== 'dropped') for (const piece of cut) pieces.push(piece);
        }
        if (pieces.length === 0) {
          tally.kept--;
          tally.drop(OTHER_DIRECTION, parts[part].name, place);
        }
        pieces.forEach((edge, i) => {
          const rowId = edge.edgeId;
          if (i > 0) edge.edgeId += `#${i + 1}`;
          if (options.openOnly && edge.closure) return;
          transitions.addEdge(rowId, edge);
          checks.add(edge, part, place);
          batch.push(edge);
        });
        if (batch.length >= EDGES_A_BATCH) yield batch.splice(0);
      }
      yield batch;
      checks.requireDistinctIds(parts.map((source) => source.name));
      stream.warnings.push(...checks.judge(repeatedShare));
      stream.restrictions = transitions.resolve();
    } finally {
      file.close();
    }
  }

  const stream: RoadStream = {
    description: parts.length === 1 ? first.description : `${first.description}; ${parts.length} parts`,
    edges: edges(),
    restrictions: [],
    tallies: { roads: tally, 'turn restrictions': transitions.tally },
    warnings: [],
  };
  return stream;
}

function describeTwins(merge: boolean): string {
  const meaning = merge ? 'A street with one row is taken as one-way' : 'Each of those rows is taken as one-way';
  return `Streets are there twice, once for each direction. ${meaning}; --column oneway=none makes all rows two-way.`;
}
