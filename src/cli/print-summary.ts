import type { Summary } from '../job/summary.ts';
import { formatCount, formatCounts, printable } from '../job/wording.ts';

/** The end of a job, in words: its results, what came in and went out, what was dropped, where it is. */
export function summaryText(summary: Summary & { open?: string }): string {
  if (summary.plans.length > 0) {
    return summary.plans.map(({ name, plan }) => `-- ${name}\n${plan.trim()}\n`).join('\n');
  }
  const place = `in the database ${summary.database} of ${summary.place}`;
  if (summary.open) {
    // The demo has told its results on the way, and its counts are in the report.
    const made = `${Object.keys(summary.output).length} tables are ${place}. It took ${summary.seconds} s.`;
    return `\n${printable(made)}\nOpen ${printable(summary.open)}\n`;
  }
  const tables = Object.entries(summary.output).map(([table, rows]) => `${table} (${formatCount(rows)})`);
  const where = summary.database ? [place] : [];
  const sections: [string, string[]][] = [
    ['In', Object.keys(summary.input).length > 0 ? [formatCounts(summary.input)] : []],
    ['Dropped', Object.entries(summary.dropped).map(([noun, reasons]) => `${noun}: ${formatCounts(reasons)}`)],
    [summary.database ? 'Tables' : 'Rows', tables.length > 0 ? [...wrapped(tables), ...where] : []],
    ['Files', summary.files],
    ['Time', [`${summary.seconds} s`]],
  ];
  const counts = sections.flatMap(([title, lines]) => lines.map((line, i) => (i === 0 ? title : '').padEnd(9) + line));
  return `${[...summary.lines, ...(summary.lines.length > 0 ? [''] : []), ...counts].map(printable).join('\n')}\n`;
}

function wrapped(items: string[]): string[] {
  const lines = [items[0]];
  for (const item of items.slice(1)) {
    const last = lines.pop()!;
    lines.push(...(last.length + item.length < 90 ? [`${last}, ${item}`] : [`${last},`, item]));
  }
  return lines;
}
