import { expect, test } from '@jest/globals';
import importReadings from '../../jobs/import/readings.ts';
import predict from '../../jobs/mining/predict/index.ts';
import { col } from '../../src/connect/index.ts';
import { Random } from '../../src/demo/random.ts';
import { plainForecast } from '../support/plain-counts.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write } = scratchFolder();
const db = testDatabase('counts');
const MONDAY = Date.UTC(2024, 4, 6) / 1000 / 1800;
const timeOf = (step) => new Date(step * 1800_000).toISOString();
// From a Friday noon to a Saturday morning.
const period = { firstStep: MONDAY + 11 * 48 + 30, lastStep: MONDAY + 12 * 48 + 18, ahead: 2 };

// Large and tiny stations, one with a single count, and a gate that names its states. `hill` is drained each morning.
const random = new Random(5);
const readings = Object.entries({ hill: 14, quay: 20, tiny: 4, half: 12, gate: 0 }).flatMap(([site, slots]) => {
  let used = slots >> 1;
  return Array.from({ length: 13 * 48 }, (_, i) => {
    const drift = site === 'hill' ? ({ 15: -4, 16: -4, 36: 4, 37: 4 }[i % 48] ?? 0) : 0;
    used = Math.max(0, Math.min(slots, used + drift + Math.round(random.normal(site === 'hill' ? 0.5 : 1.5))));
    const state = i % 48 < 12 ? 'shut' : random.chance(0.15) ? 'Full' : 'normal';
    const told =
      site === 'gate' ? { used: null, free: null, state } : { used, free: site === 'half' ? null : slots - used };
    return { site, step: MONDAY + i, ...told };
  }).filter(() => random.chance(0.97));
});
const fileOf = (some) =>
  write(
    'readings.csv',
    [
      'site,time,used,free,state',
      ...some.map(({ site, step, used, free, state }) => [site, timeOf(step + 0.5), used, free, state].join()),
    ].join('\n'),
  );

test('counts equals a plain count, scores it, and goes on with appended readings', async () => {
  const isEarly = ({ step }) => step <= period.lastStep;
  const { forecasts, past } = plainForecast(readings, period);
  const scored = forecasts.filter(({ actual }) => actual);
  const column = { state: 'state' };

  await db.inJob(async (context) => {
    await context.run(importReadings, { source: fileOf(readings.filter(isEarly)), column });
    const { scores } = await context.run(predict, { from: timeOf(period.firstStep), ahead: '1h' });
    const rows = await (await context.tables.read('predictions')).collect();
    expect(rows).toHaveLength(scored.length);
    expect(context.summary.dropped.predictions).toEqual({
      'no reading to score against': forecasts.length - scored.length,
    });
    for (const { site, step, previous, actual, probabilities } of scored) {
      const row = rows.find((one) => one.site_id === site && one.ts.toISOString() === timeOf(step));
      const near = (p) => (p === undefined ? null : expect.closeTo(p, 4));
      const entries = Object.entries(probabilities);
      expect({ ...row, probabilities: Object.fromEntries(row.probabilities) }).toMatchObject({
        ...{
          previous,
          actual,
          p_empty: near(probabilities.empty),
          p_full: near(probabilities.full ?? probabilities.Full),
        },
        p_change: near(entries.reduce((sum, [state, p]) => sum + ([previous, 'normal'].includes(state) ? 0 : p), 0)),
        confidence: near(Math.max(...Object.values(probabilities))),
        probabilities: Object.fromEntries(entries.map(([state, p]) => [state, near(p)])),
      });
      expect(probabilities[row.predicted]).toBeCloseTo(row.confidence, 4);
    }

    const states = [...new Set(past.map(({ actual }) => actual))];
    const brier = (chanceOf) =>
      scored
        .flatMap((one) => states.map((state) => (chanceOf(one, state) - (one.actual === state)) ** 2))
        .reduce((a, b) => a + b);
    const byTable = ({ previous }, state) => {
      const alike = past.filter((one) => one.previous === previous);
      return alike.filter(({ actual }) => actual === state).length / alike.length;
    };
    expect(scores.brier.skill).toBeCloseTo(
      1 - brier((one, state) => one.probabilities[state] ?? 0) / brier(byTable),
      3,
    );
    expect(scores.warnings.changes).toBe(
      scored.filter(({ previous, actual }) => ![previous, 'normal'].includes(actual)).length,
    );
    const likeliest = scored
      .flatMap(({ previous, actual, probabilities }) =>
        Object.entries(probabilities).flatMap(([state, p]) =>
          [previous, 'normal'].includes(state) ? [] : { p, isRight: state === actual },
        ),
      )
      .sort((a, b) => b.p - a.p)
      .slice(0, scores.warnings.changes);
    expect(scores.warnings.precision).toBeCloseTo(
      likeliest.filter(({ isRight }) => isRight).length / likeliest.length,
      2,
    );
    expect(scores.warnings.precision).toBeGreaterThan(scores.warnings.tablePrecision);

    // The readings now run on past the time predicted, and are not learnt from.
    await context.run(importReadings, {
      source: fileOf(readings.filter((one) => !isEarly(one))),
      column,
      append: true,
    });
    const step = period.lastStep + 20;
    context.summary.lines.length = 0;
    await context.run(predict, { method: 'counts', at: timeOf(step) });
    const expected = plainForecast(readings, { firstStep: step, lastStep: step, ahead: 1 }).forecasts;
    const now = await (await context.tables.read('predictions')).orderBy(col('p_change').desc()).collect();
    expect(Object.fromEntries(now.map((row) => [row.site_id, row.p_empty]))).toEqual(
      Object.fromEntries(
        expected.map(({ site, probabilities: { empty } }) => [
          site,
          empty === undefined ? null : expect.closeTo(empty, 4),
        ]),
      ),
    );
    const listed = context.summary.lines.slice(-now.length).map((line) => line.split(' ')[0]);
    expect(listed).toEqual(now.map((row) => row.site_id));
  });
});
