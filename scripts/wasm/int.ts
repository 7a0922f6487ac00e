// Stands in for src/network/int.ts.

export type int = i32;

export const toInt = (value: f64): i32 => i32(value);
export const minInt = (a: i32, b: i32): i32 => min(a, b);
export const maxInt = (a: i32, b: i32): i32 => max(a, b);
