import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';

export interface TableColumn<Row> {
  title: string;
  /** What the column sorts by; null comes first. */
  value: (row: Row) => string | number | null;
  cell?: (row: Row) => ComponentChildren;
  /** Makes it a column of numbers. */
  format?: (value: number | null) => ComponentChildren;
}

interface Props<Row> {
  label: string;
  rows: readonly Row[];
  columns: TableColumn<Row>[];
  /** The column that the rows come sorted by. */
  sortedBy?: Order;
  chosen?: Row;
  onChoose?: (row: Row) => void;
  empty?: string;
}

interface Order {
  title: string;
  descending?: boolean;
}

/** Rows join the page in batches, as the reader scrolls towards them. */
const BATCH = 100;

const collator = new Intl.Collator('en', { numeric: true });

export function compareValues(a: string | number | null, b: string | number | null): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  return typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
}

/** A sortable table. With `onChoose` it is one stop of the Tab key, and the arrow keys choose among its rows. */
export function Table<Row>({ label, rows, columns, sortedBy, chosen, onChoose, empty }: Props<Row>): JSX.Element {
  const [picked, setOrder] = useState<Order>();
  const order = picked ?? sortedBy;
  const column = columns.find(({ title }) => title === picked?.title);
  const sorted = useMemo(() => {
    const sign = picked?.descending ? -1 : 1;
    return column ? [...rows].sort((a, b) => sign * compareValues(column.value(a), column.value(b))) : rows;
  }, [rows, picked, column]);
  const stop = Math.max(0, sorted.indexOf(chosen!));
  const drawn = useRef(BATCH);
  const [, setDrawn] = useState(BATCH);
  drawn.current = Math.max(drawn.current, stop + BATCH / 2);
  const onScroll = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current!;
    if (scrollTop + 3 * clientHeight > scrollHeight && drawn.current < sorted.length)
      setDrawn((drawn.current += BATCH));
  };

  // A row that a link names may lie far down the list.
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = scroller.current!.querySelector<HTMLElement>('[aria-selected=true]');
    if (row) scroller.current!.scrollTop = row.offsetTop - scroller.current!.clientHeight / 2;
  }, []);

  const wantsFocus = useRef(false);
  useLayoutEffect(() => {
    if (wantsFocus.current) scroller.current!.querySelector('tbody')!.rows[stop].focus();
    wantsFocus.current = false;
  }, [stop]);

  const onKeyDown = (event: KeyboardEvent, at: number): void => {
    const targets: Record<string, number> = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: sorted.length - 1 };
    const to = event.key === 'Enter' || event.key === ' ' ? at : targets[event.key];
    if (!(to in sorted)) return;
    event.preventDefault();
    onChoose!(sorted[to]);
    wantsFocus.current = to !== stop;
  };

  return (
    <div ref={scroller} class="table" onScroll={onScroll}>
      <table role={onChoose ? 'grid' : undefined} aria-label={label} aria-rowcount={rows.length + 1}>
        <thead>
          <tr>
            {columns.map(({ title, format }) => {
              const numeric = format !== undefined;
              const active = order?.title === title;
              const direction = order?.descending ? 'descending' : 'ascending';
              return (
                <th class={numeric ? 'number' : undefined} aria-sort={active ? direction : undefined}>
                  <button onClick={() => setOrder({ title, descending: active ? !order.descending : numeric })}>
                    {title}
                  </button>
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {sorted.slice(0, drawn.current).map((row, i) => (
            <tr
              {...(onChoose && {
                tabIndex: i === stop ? 0 : -1,
                'aria-selected': row === chosen,
                onClick: () => onChoose(row),
                onKeyDown: (event: KeyboardEvent) => onKeyDown(event, i),
              })}
            >
              {columns.map(({ value, cell = value, format }) =>
                format ? <td class="number">{format(value(row) as number | null)}</td> : <td>{cell(row)}</td>,
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p class="empty">{empty ?? 'None.'}</p>}
    </div>
  );
}
