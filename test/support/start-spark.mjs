import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';

/** Starts the Spark that all tests share, on an empty warehouse. Set TRAGITTO_TEST_WAREHOUSE to keep one up instead. */
export default function startSpark() {
  delete process.env.SPARK_REMOTE;
  // The tests' queries are too small for the optimising compiler to earn its share of two cores.
  process.env.JAVA_TOOL_OPTIONS = '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m';
  process.env.TRAGITTO_WAREHOUSE = process.env.TRAGITTO_TEST_WAREHOUSE ?? resolve('.scratch/test warehouse');
  if (!process.env.TRAGITTO_TEST_WAREHOUSE) {
    spark('stop');
    rmSync(process.env.TRAGITTO_WAREHOUSE, { recursive: true, force: true });
  }
  spark('start');
}

export function spark(action) {
  execFileSync(process.execPath, ['bin/tragitto.js', 'spark', action], { stdio: ['ignore', 'ignore', 'inherit'] });
}
