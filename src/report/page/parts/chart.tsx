import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { BLUE, GRID, INK, MUTED } from '../colours.ts';

Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Tooltip);
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: MUTED, borderColor: GRID });
Object.assign(Chart.defaults.font, { family: 'Inter, system-ui, sans-serif', size: 11 });
Object.assign(Chart.defaults.plugins.tooltip, { backgroundColor: INK, displayColors: false, padding: 8 });
Chart.defaults.locale = 'en-US';

export type ChartSetup = ChartConfiguration<'bar' | 'line', unknown[]>;

/** The chart is made again when `setup` changes: memoise it. */
export function ChartView({ label, setup }: { label: string; setup: ChartSetup }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const chart = new Chart(canvas.current!, setup);
    return () => chart.destroy();
  }, [setup]);
  return (
    <div class="chart">
      <canvas ref={canvas} role="img" aria-label={label} />
    </div>
  );
}

export function axis(title: string): { title: { display: boolean; text: string; padding: number } } {
  return { title: { display: title !== '', text: title, padding: 2 } };
}

interface Bars {
  labels: string[];
  values: (number | null)[];
  describe: (bar: number) => string[];
  /** Labels only every so many bars. */
  every: number;
  unit: string;
  colours?: string[];
  onChoose?: (bar: number) => void;
}

export function barChart({ labels, values, describe, every, unit, colours, onChoose }: Bars): ChartSetup {
  return {
    type: 'bar',
    data: {
      labels,
      datasets: [{ data: values, backgroundColor: colours ?? BLUE, borderRadius: 2, categoryPercentage: 0.92 }],
    },
    options: {
      interaction: { mode: 'index', intersect: false },
      // Choosing makes the chart again, which must wait until Chart.js is done with this event.
      onClick: (_, [bar]) => bar && onChoose && setTimeout(() => onChoose(bar.index)),
      scales: {
        x: {
          grid: { display: false },
          ticks: { autoSkip: false, maxRotation: 0, callback: (_, i) => (i % every === 0 ? labels[i] : '') },
        },
        y: { ...axis(unit), border: { display: false }, ticks: { maxTicksLimit: 5, precision: 0 } },
      },
      plugins: {
        tooltip: {
          callbacks: {
            title: ([{ dataIndex }]) => describe(dataIndex)[0],
            label: ({ dataIndex }) => describe(dataIndex).slice(1),
          },
        },
      },
    },
  };
}
