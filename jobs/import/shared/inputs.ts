import { type DataFrame, SparkError } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { findTables } from '../../../src/formats/find-sources.ts';
import type { Fields } from '../../../src/formats/records/fields.ts';
import { describeSlots, planLayout, type ReadOptions } from '../../../src/formats/records/layout.ts';
import type { ReadLog } from '../../../src/formats/records/read-log.ts';
import { findDateOrder, type Opened, originOf } from '../../../src/formats/records/read-records.ts';
import type { Mapping } from '../../../src/formats/records/recognise.ts';
import type { Source } from '../../../src/formats/source.ts';
import type { IsKnownName } from '../../../src/formats/table/dialect.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { isReadBySpark } from './parameters.ts';
import { openHiveTable, openUri, type SparkInput } from './spark/open-input.ts';
import { planRecords } from './spark/plan-records.ts';
import { sampleRows } from './spark/sample-rows.ts';

export interface Reader {
  isKnown: IsKnownName;
  open(source: Source): Promise<Opened<Fields>>;
  /** Whether the importer can finish these rows in a plan. By default it can. */
  canPlan?(opened: Opened<Fields>, input: SparkInput): boolean;
  options: ReadOptions;
  log: ReadLog;
}

export interface Inputs {
  /** What this process has to read. */
  sources: Source[];
  /** What Spark reads by itself. Its rows are counted in the log already. */
  plans: { source: Source; rows: DataFrame; mapping: Mapping }[];
}

/** Sorts the inputs by who reads them. Rows stay in Spark wherever a plan can convert them. */
export async function openInputs(context: JobContext, inputs: string[], reader: Reader): Promise<Inputs> {
  const local = inputs.filter((input) => !isReadBySpark(input));
  const opened: Inputs = { sources: await findTables(local, reader.log.skipped), plans: [] };
  for (const name of new Set(inputs.filter(isReadBySpark))) {
    try {
      const input = /^table:/i.test(name)
        ? await openHiveTable(context.session, name, context.options.database)
        : await openUri(context.session, name, reader);
      const plan = await tryPlan(context, input, reader);
      if (plan) opened.plans.push(plan);
      else {
        context.note(`${name} is read through this machine, as Spark alone cannot read its format or its values.`);
        opened.sources = opened.sources.concat(input.sources);
      }
    } catch (error) {
      throw error instanceof SparkError ? blameInput(name, error) : error;
    }
  }
  return opened;
}

async function tryPlan(
  context: JobContext,
  input: SparkInput,
  reader: Reader,
): Promise<Inputs['plans'][0] | undefined> {
  const { options, log } = reader;
  if (!input.whole || options.crs) return undefined;
  const { source, rows } = input.whole;
  const opened = await reader.open(source);
  if (opened.table !== rows.table || reader.canPlan?.(opened, input) === false) return undefined;
  const slots = await planLayout(opened, options, (field, evidence) => findDateOrder(opened, field, evidence));
  const keptBefore = log.tally.kept;
  const plan = await planRecords(context, rows, opened.fields, slots, log.tally);
  if (!plan) return undefined;
  await sampleRows(context, plan, log.tally.kept - keptBefore, originOf(opened, slots, options, log), log.sample);
  const manner = [`${rows.table.describe()}, by Spark`, describeSlots(slots), ...(opened.notes ?? [])];
  log.read(source.name, manner.join('; '));
  return { source, rows: plan, mapping: opened.mapping };
}

function blameInput(name: string, error: SparkError): Error {
  if (/^(TABLE_OR_VIEW|SCHEMA)_NOT_FOUND/.test(error.condition)) {
    return new InputError(`There is no ${name}. List the tables with: tragitto sql "show tables in DATABASE"`);
  }
  if (error.condition === 'PATH_NOT_FOUND')
    return new InputError(`${name} does not exist where Spark runs. Check the URI.`);
  const isInputs = /READ_FILE/.test(error.condition) || /AnalysisException|IOException/.test(error.classes);
  return isInputs ? new InputError(`Spark cannot read ${name}. ${error.message}`) : error;
}
