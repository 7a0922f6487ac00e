import stringWidth from 'string-width';

/** 71697 as `71,697`. */
export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function formatPercent(part: number, whole: number, decimals = 1): string {
  return whole > 0 ? `${((100 * part) / whole).toFixed(decimals)}%` : '–';
}

/** `{ outlier: 12, 'no fix': 3 }` as `12 outlier, 3 no fix`. */
export function formatCounts(counts: Record<string, number>): string {
  return Object.entries(counts)
    .map(([name, count]) => `${formatCount(count)} ${name}`)
    .join(', ');
}

/** Users' text without the control characters that would steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );
}

/** Lines of aligned columns under a header; columns of numbers are set to the right. */
export function formatTable(header: string[], rows: (string | number | null)[][]): string[] {
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(String(cell ?? 'NULL'))));
  const widths = header.map((_, i) =>
    cells.reduce((width, row) => Math.max(width, Math.min(stringWidth(row[i]), 60)), 0),
  );
  const numeric = header.map((_, i) => cells.slice(1).every((row) => /^(-?[\d.,e+-]+%?|NULL|–)$/.test(row[i])));
  return cells.map((row) =>
    row
      .map((cell, i) => {
        const padding = ' '.repeat(Math.max(0, widths[i] - stringWidth(cell)));
        return numeric[i] ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
}
