const [SPACE, OPEN, CLOSE, COMMA, MINUS, POINT, ZERO] = Buffer.from(' (),-.0');
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const TYPE = 'LINESTRING';

/**
 * Reads `LINESTRING (9.1 45.2, 9.2 45.3)` in degrees, which is most cells of most lists, several times as fast as
 * the general reader. Undefined for anything else, which is then for that reader.
 */
export function scanPlainLine(cell: string): number[] | undefined {
  let at = TYPE.length + (cell.charCodeAt(TYPE.length) === SPACE ? 1 : 0);
  if (!cell.startsWith(TYPE) || cell.charCodeAt(at++) !== OPEN) return undefined;
  const line: number[] = [];
  for (;;) {
    const isLon = line.length % 2 === 0;
    if (isLon && cell.charCodeAt(at) === SPACE) at++;
    const sign = cell.charCodeAt(at) === MINUS ? -1 : 1;
    if (sign < 0) at++;
    const start = at;
    let digits = 0;
    let point = -1;
    let code = cell.charCodeAt(at);
    for (; (code >= ZERO && code <= ZERO + 9) || (code === POINT && point < 0); code = cell.charCodeAt(++at)) {
      if (code === POINT) point = at;
      else digits = 10 * digits + code - ZERO;
    }
    // Up to 15 digits are exact in a double, and so one division rounds as Number() does.
    const size =
      at - start > 15 ? Number(cell.slice(start, at)) : digits / POWERS_OF_TEN[point < 0 ? 0 : at - point - 1];
    if (at === start || point === start || !(size <= (isLon ? 180 : 90))) return undefined;
    line.push(sign * size);
    at++;
    if (code !== (isLon ? SPACE : COMMA)) {
      return !isLon && code === CLOSE && at === cell.length && line.length >= 4 ? line : undefined;
    }
  }
}
