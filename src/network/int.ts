/** A whole number of 32 bits. Code that is also compiled to WebAssembly must tell these from other numbers. */
export type int = number;

/** Rounds towards 0. */
export const toInt = (value: number): int => value | 0;
export const minInt = (a: int, b: int): int => (a < b ? a : b);
export const maxInt = (a: int, b: int): int => (a > b ? a : b);
