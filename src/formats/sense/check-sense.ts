// Asks whether the rows of an import make sense together, whichever importer read them, and wherever.
import { InputError } from '../../errors.ts';
import { quoteColumn } from '../records/recognise.ts';
import { likelyIdColumn } from './id-column.ts';
import { type Origin, type RowSample, type SampledRow, senseFields, type Spell } from './row-sample.ts';
import { isRounded } from './sample-checks.ts';
import { countSteps, noSteps, resolutionS, type Steps } from './steps.ts';

/** GPS time starts in 1980. */
const EARLIEST_LIKELY_S = 315_964_800;
const YEAR_S = 365 * 86_400;

interface Series extends Steps {
  origin: Origin;
}

/** Throws where the import would be nonsense, and gives warnings where it is only odd. */
export function checkSense(sample: RowSample): string[] {
  const isSite = ({ origin }: Spell): boolean => senseFields(origin.slots).owner === 'site_id';
  const sites = sample.spells.filter(isSite);
  const timed = sample.spells.filter(({ rows }) => !Number.isNaN(rows[0].timeS));
  const moving = timed.filter((spell) => !isSite(spell) && senseFields(spell.origin.slots).lat);
  const slackS = resolutionS(moving.flatMap(({ rows }) => rows));
  const series = seriesOf(moving, slackS);
  return [
    checkJumps(series, slackS),
    checkInstants(moving, series, slackS),
    checkYears(timed),
    checkSites(sites),
  ].filter((warning) => warning !== undefined);
}

function seriesOf(spells: Spell[], slackS: number): Series[] {
  const byName = new Map<string, Series>();
  for (const { series, origin, rows } of spells) {
    if (!byName.has(series)) byName.set(series, { origin, ...noSteps() });
    countSteps(rows, slackS, byName.get(series) as Series);
  }
  return [...byName.values()];
}

const total = (series: Series[], key: keyof Steps): number => series.reduce((sum, steps) => sum + steps[key], 0);

/** The header of the column that has a role. */
function headerOf({ table, slots }: Origin, role: 'owner' | 'timeS'): string | undefined {
  const slot = slots.find(({ name }) => name === senseFields(slots)[role]);
  return slot?.columns.map((column) => table.columns[column]).join('+');
}

const wasRounded = ({ table, slots }: Origin): boolean => slots.some((slot) => isRounded(table, slot));

function checkJumps(series: Series[], slackS: number): string | undefined {
  const jumping = series.filter(({ all, jumps, instantJumps }) =>
    jumps >= 2 ? jumps > all / 10 || instantJumps > 2 + all / 100 : instantJumps > all / 2,
  );
  const [steps, jumps] = [total(jumping, 'all'), total(jumping, 'jumps')];
  // A few wild trackers in a fleet are for `segment` to clean.
  const worst = jumping.find(({ origin }) => !headerOf(origin, 'owner') || steps > total(series, 'all') / 10);
  if (!worst || wasRounded(worst.origin)) return undefined;
  const { origin } = worst;
  const idHeader = headerOf(origin, 'owner');
  const finding = `${origin.table.name}: one object is in distant places at the same time, so several may have been taken for one.`;
  if (origin.isOneOwner || origin.table.fixedColumns) return finding;

  const column = likelyIdColumn(origin, slackS);
  const flag = `--column object_id=${column ? quoteColumn(column.name) : 'NAME'}`;
  const advice = column?.isProven ? `Add ${flag}` : `Name the column that tells them apart, as in ${flag}`;
  if (idHeader) return `${finding} They are told apart by "${idHeader}". ${advice}.`;
  const isPlain = column?.isProven || jumps >= steps / 2 || total(jumping, 'instantJumps') >= steps / 5;
  if (!isPlain || jumps < 2 || steps < total(series, 'all') / 2) return `${finding} ${advice}.`;
  throw new InputError(`${finding} ${advice}; or, if it is one object, add --column object_id=none.`);
}

function checkInstants(spells: Spell[], series: Series[], slackS: number): string | undefined {
  const [steps, timeless] = [total(series, 'all'), total(series, 'timeless')];
  const origin = series.find((one) => one.timeless > 0)?.origin;
  if (!origin || timeless < 2 || timeless < steps / 3 || wasRounded(origin)) return undefined;
  const place = `Column "${headerOf(origin, 'timeS')}" of ${origin.table.name}`;
  const name = senseFields(origin.slots).timeS;
  const join = `If the time of day is in another column, add --column ${name}=DATE+TIME`;
  if (new Set(spells.flatMap(({ rows }) => rows.map(({ timeS }) => timeS))).size === 1) {
    const finding = `${place} has one time for all rows, though they move.`;
    if (origin.table.fixedColumns || origin.isOneOwner || name !== 'ts') return finding;
    throw new InputError(`${finding} ${join}; or add --column ts=none to keep only their order.`);
  }
  if (slackS === 86_400) return `${place} has dates without a time of day. ${join}.`;
  if (slackS === 60)
    return `${place} has no seconds, and many rows share a minute. A spreadsheet may have rounded the times.`;
  return undefined;
}

function checkYears(spells: Spell[]): string | undefined {
  const latestS = Date.now() / 1000 + YEAR_S;
  const isOdd = ({ timeS }: SampledRow): boolean => timeS < EARLIEST_LIKELY_S || timeS > latestS;
  const odd = spells.filter(({ rows }) => isOdd(rows[0]));
  const size = (some: Spell[]): number => some.reduce((sum, { rows }) => sum + rows.length, 0);
  if (size(odd) <= size(spells) / 10) return undefined;
  const { origin, rows } = odd[0];
  const year = new Date(rows[0].timeS * 1000).getUTCFullYear();
  const cause = year === 1970 ? 'They may count from the start of a trip or a day. ' : '';
  return `Column "${headerOf(origin, 'timeS')}" of ${origin.table.name} has times in ${year}. ${cause}If that is wrong, add --time-format or --column ${senseFields(origin.slots).timeS}=NAME.`;
}

function checkSites(spells: Spell[]): string | undefined {
  if (spells.length === 0) return undefined;
  const { origin } = spells[0];
  const rows = spells.flatMap((spell) => spell.rows);
  if (
    spells.length > 2 &&
    !Number.isNaN(rows[0].lat) &&
    rows.every(({ lat, lon }) => lat === rows[0].lat && lon === rows[0].lon)
  ) {
    return `${origin.table.name}: all sites are at one position. Name the columns, as in --column lat=NAME --column lon=NAME.`;
  }
  const series = seriesOf(spells, 1);
  const hasTimes = senseFields(origin.slots).timeS !== undefined;
  if (total(series, hasTimes ? 'timeless' : 'instantJumps') < rows.length / 4) return undefined;
  const [finding, flags] = hasTimes
    ? ['has different counts at the same time', ' or --column ts=NAME']
    : ['is in distant places', ''];
  return `${origin.table.name}: one site of "${headerOf(origin, 'owner')}" ${finding}. Name the right column, as in --column site_id=NAME${flags}.`;
}
