// What a UDF is, and the text that carries rows between Spark and its process.
//
// In, a line for each row:    key;input number;cell;cell…
// Out, a line for each group: key ⇥ rows read ⇥ (for each output: rows ⇥ a column's cells ⇥ the next's…) ⇥ end mark
// A long answer goes on in further lines, whose "rows read" is empty. An empty cell is null.

export const CELL_SEPARATOR = ';';
export const END_MARK = '.';
/** Starts a text written as the hex digits of its UTF-8, so that no character can disturb the pipe. */
export const HEX_MARK = '%';

/**
 * Whole numbers are far quicker to print and parse than doubles, on both sides, so most types
 * travel multiplied by their scale. `fixed7` holds degrees to a centimetre.
 */
export const SCALES = { int: 1, bigint: 1, boolean: 1, fixed2: 1e2, fixed3: 1e3, fixed7: 1e7, timestamp: 1e6 } as const;

/** `ascii` is text of our own making, such as WKT or base64, that has no need of escapes: printable, without `;`. */
type TextType = 'string' | 'ascii';
/** `lines` is for outputs: the UDF gives lines of [lon, lat], and Spark gets a WKT MULTILINESTRING. */
export type CellType = keyof typeof SCALES | 'double' | 'lines' | TextType;
export type Lines = readonly (readonly (readonly [number, number])[])[];

export function isText(type: CellType): type is TextType {
  return type === 'string' || type === 'ascii';
}

/** 0 for the types that do not travel as whole numbers. */
export function scaleOf(type: CellType): number {
  return isText(type) || type === 'double' || type === 'lines' ? 0 : SCALES[type];
}

export type CellTypes = Record<string, CellType>;
export type RowSets = Record<string, CellTypes>;

/** Rows as a UDF gets them. Null is NaN, booleans are 0 or 1, timestamps are Unix seconds. Valid during the call only. */
export type Received<T extends CellTypes> = { length: number } & {
  [Name in keyof T]: T[Name] extends TextType ? (string | null)[] : Float64Array;
};

/** Rows as a UDF gives them: columns of one length, with null or NaN for null. */
export type Given<T extends CellTypes> = {
  [Name in keyof T]: ArrayLike<
    | (T[Name] extends TextType
        ? string
        : T[Name] extends 'boolean'
          ? boolean | number
          : T[Name] extends 'lines'
            ? Lines
            : number)
    | null
  >;
};

export interface Udf<Parameters, Inputs extends RowSets, Outputs extends RowSets> {
  /** Names its bundle and its plan. The build reads it from the source, so it is a literal that comes first. */
  name: string;
  inputs: Inputs;
  /** For an input whose order matters, its numeric column to sort by. */
  orderBy?: { [Name in keyof Inputs]?: string };
  outputs: Outputs;
  /** Runs once in each process, and gives the function for one group. An output left out has no rows. */
  start(
    parameters: Parameters,
    readFile: (name: string) => Uint8Array,
  ): (
    group: { [Name in keyof Inputs]: Received<Inputs[Name]> },
    key: string | null,
  ) => { [Name in keyof Outputs]?: Given<Outputs[Name]> };
}

export type AnyUdf = Udf<unknown, RowSets, RowSets>;

/** The default export of a file in udfs/. `Parameters` is inferred from `start`, and travels as JSON. */
export function defineUdf<Parameters, const Inputs extends RowSets, const Outputs extends RowSets>(
  udf: Udf<Parameters, Inputs, Outputs>,
): Udf<Parameters, Inputs, Outputs> {
  return udf;
}

/** The file that tells a process about one call. */
export interface Manifest {
  call: string;
  parameters: unknown;
  files: Record<string, string>;
}
