import { once } from 'node:events';
import type { Job } from '../job/job.ts';
import { formatTable } from '../job/wording.ts';
import sql, { queryRows } from '../../jobs/output/sql.ts';

/** Rows are aligned this many at a time, so that a result of any size streams. */
const ROWS_A_PAGE = 10_000;

/** The `sql` job, printing its rows as they come. */
export function printingSql(json: boolean): Job {
  return {
    ...sql,
    async run(context, { query }) {
      let page: (string | null)[][] = [];
      let header: string[] = [];
      let printed = 0;
      const printPage = async (): Promise<void> => {
        await write(
          `${formatTable(header, page)
            .slice(printed > 0 ? 1 : 0)
            .join('\n')}\n`,
        );
        printed += page.length;
        page = [];
      };
      for await (const { columns, rows } of queryRows(context, String(query))) {
        header = columns;
        if (json) await write(rows.map((row) => `${printed++ === 0 ? '[' : ',\n'}${JSON.stringify(row)}`).join(''));
        else page = page.concat(rows.map((row) => columns.map((name) => cellText(row[name]))));
        if (page.length >= ROWS_A_PAGE) await printPage();
      }
      if (context.explain) return {};
      if (json) await write(printed === 0 ? '[]\n' : ']\n');
      else if (header.length > 0 && (page.length > 0 || printed === 0)) await printPage();
      return {};
    },
  };
}

function cellText(value: unknown): string | null {
  if (value === null) return null;
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
