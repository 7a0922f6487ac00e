import { existsSync } from 'node:fs';
import { z } from 'zod';
import { pairs, text, wholeNumber } from './parameters.ts';

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}

const memory = (): z.ZodString => text().regex(/^\d+[kmgt]b?$/i, 'expected a size such as 4g or 512m');

/** The parameters of every job. */
export const commonOptions = z.object({
  remote: text().optional().describe('Use a running Spark Connect server, sc://host:port (or set SPARK_REMOTE)'),
  master: text().optional().describe('As in spark-submit; local[*] by default'),
  conf: pairs('spark.sql.shuffle.partitions=64').optional().describe('A Spark setting, as in spark-submit'),
  propertiesFile: text().refine(existsSync, 'expected a file that exists').optional().describe('As in spark-submit'),
  name: text().optional().describe('As in spark-submit'),
  queue: text().optional().describe('As in spark-submit'),
  numExecutors: wholeNumber(1).optional().describe('As in spark-submit'),
  executorCores: wholeNumber(1).optional().describe('As in spark-submit'),
  executorMemory: memory().optional().describe('As in spark-submit'),
  driverMemory: memory().optional().describe('As in spark-submit'),
  principal: text().optional().describe('As in spark-submit'),
  keytab: text().refine(existsSync, 'expected a file that exists').optional().describe('As in spark-submit'),
  database: text()
    .regex(/^[a-z0-9]\w{0,127}$/i, 'expected letters, digits and underscores')
    .toLowerCase()
    .default('tragitto')
    .describe('The Hive database'),
  warehouse: text().optional().describe('Where local Spark keeps its metastore and tables (or set TRAGITTO_WAREHOUSE)'),
  timeZone: text()
    .refine(isTimeZone, { message: 'expected an IANA zone such as Europe/Rome', abort: true })
    // Node takes a zone in any letter case, and Java does not.
    .transform((name) => new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone)
    .default('UTC')
    .describe('The zone of times written without one, and of local hours'),
  explain: z.boolean().default(false).describe('Print the plans and write nothing'),
});

export type CommonOptions = z.output<typeof commonOptions>;
