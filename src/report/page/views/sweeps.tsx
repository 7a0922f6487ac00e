import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Sweep, SweepColumn, Sweeps } from '../../payload.ts';
import { BLUE, CATEGORIES } from '../colours.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { axis, type ChartSetup, ChartView } from '../parts/chart.tsx';
import { Select } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { Legend } from '../parts/legend.tsx';
import { compareValues, Table } from '../parts/table.tsx';
import { groupBy, sum } from '../tally.ts';

type Row = Sweep['rows'][number];
const TIME = 'seconds';
const POINTS = [
  { style: 'circle', shape: 'circle' },
  { style: 'rect', shape: 'square' },
  { style: 'rectRot', shape: 'diamond' },
] as const;

export function SweepsView({ data }: { data: Sweeps }): JSX.Element {
  return (
    <div class="page">
      {data.sweeps.map((sweep) => (
        <SweepCard {...sweep} />
      ))}
      <Notes lines={data.leftOut} tables={['match_sweeps', 'rule_sweeps']} />
    </div>
  );
}

/** Shows a column's values with as many decimals as any of them needs, up to `most`. */
function formatterOf({ key, isShare }: SweepColumn, rows: Row[], most: number): (value: Row[string]) => string {
  const values = rows.flatMap(({ [key]: value }) => (typeof value === 'number' ? [value * (isShare ? 100 : 1)] : []));
  let decimals = 0;
  while (decimals < most && values.some((value) => Math.abs(value - Number(value.toFixed(decimals))) > 1e-9))
    decimals++;
  return (value) => (typeof value === 'string' ? value : (isShare ? formatShare : formatNumber)(value, decimals));
}

function SweepCard({ title, parameters, measures, rows }: Sweep): JSX.Element {
  const choices = measures.filter(({ key }) => key !== TIME);
  const [measureKey, setMeasureKey] = useState(choices[0]?.key);
  // Models differ too much for a mean over them to say anything, so each has its own line.
  const models = useMemo(() => [...groupBy(rows, (row) => row.model ?? null)], [rows]);
  const charts = useMemo(() => {
    const shown = measures.filter(({ key }) => key === measureKey || key === TIME);
    return shown.map((measure) =>
      parameters.map((parameter) => ({
        label: `${measure.label} against ${parameter.label}`,
        setup: sweepChart(
          parameter,
          measure,
          rows,
          models.map(([, some]) => some),
        ),
      })),
    );
  }, [measures, measureKey, parameters, rows, models]);
  const columns = useMemo(
    () =>
      [...parameters, ...measures].map((column) => {
        const isParameter = parameters.includes(column);
        const format = formatterOf(column, rows, isParameter ? 4 : 2);
        const value = (row: Row): Row[string] => row[column.key];
        if (rows.some((row) => typeof value(row) === 'string')) return { title: column.label, value };
        return {
          title: column.label,
          value,
          format: (number: number | null) => (isParameter && number === null ? 'default' : format(number)),
        };
      }),
    [parameters, measures, rows],
  );

  return (
    <section class="card stack sweep">
      <header>
        <h2>{title}</h2>
        <p class="hint">{counted(rows.length, 'setting')}. A faint dot is one setting; a line joins the means.</p>
        {choices.length > 1 && (
          <Select
            label="Measure"
            value={measureKey}
            options={choices.map(({ key, label }) => [key, label])}
            onChange={setMeasureKey}
          />
        )}
      </header>
      {models.length > 1 && (
        <Legend
          keys={models.map(([model], i) => ({
            shape: POINTS[i % 3].shape,
            colour: CATEGORIES[i],
            label: String(model),
          }))}
        />
      )}
      <div class={parameters.length === 1 ? 'multiples' : undefined}>
        {charts.map((line) => (
          <div class="multiples">
            {line.map((chart) => (
              <ChartView {...chart} />
            ))}
          </div>
        ))}
      </div>
      <Table label={`Settings of the sweep: ${title}`} rows={rows} columns={columns} />
    </section>
  );
}

function sweepChart(parameter: SweepColumn, measure: SweepColumn, rows: Row[], series: Row[][]): ChartSetup {
  const [formatX, formatY] = [formatterOf(parameter, rows, 4), formatterOf(measure, rows, 2)];
  const labelOf = (value: Row[string]): string => (value === null ? 'default' : formatX(value));
  const labels = [...new Set(rows.map((row) => row[parameter.key]))].sort(compareValues).map(labelOf);
  const datasets = series.flatMap((some, i) => {
    const colour = CATEGORIES[i] ?? BLUE;
    const measured = some.filter((row) => row[measure.key] !== null);
    const dots = measured.map((row) => ({ x: labelOf(row[parameter.key]), y: Number(row[measure.key]) }));
    const means = [...groupBy(dots, ({ x }) => x)]
      .map(([x, group]) => ({ x, y: sum(group.map(({ y }) => y)) / group.length }))
      .sort((a, b) => labels.indexOf(a.x) - labels.indexOf(b.x));
    const pointStyle = POINTS[i % 3].style;
    const showLine = !rows.some((row) => typeof row[parameter.key] === 'string');
    return [
      {
        label: 'Mean',
        data: means,
        borderColor: colour,
        backgroundColor: colour,
        borderWidth: 2,
        pointRadius: 4,
        pointStyle,
        showLine,
      },
      {
        label: 'One setting',
        data: dots,
        showLine: false,
        backgroundColor: `${colour}40`,
        pointBorderWidth: 0,
        pointStyle,
      },
    ];
  });
  const percentTicks = measure.isShare && { format: { style: 'percent', maximumFractionDigits: 2 } as const };
  return {
    type: 'line',
    data: { labels, datasets },
    options: {
      interaction: { mode: 'nearest', intersect: false },
      scales: {
        x: { ...axis(parameter.label), type: 'category', offset: true, grid: { display: false } },
        y: {
          ...axis(measure.label),
          beginAtZero: [TIME, 'rules', 'breaks'].includes(measure.key),
          border: { display: false },
          ticks: { maxTicksLimit: 6, ...percentTicks },
        },
      },
      plugins: { tooltip: { callbacks: { label: ({ dataset, parsed }) => `${dataset.label}: ${formatY(parsed.y)}` } } },
    },
  };
}
