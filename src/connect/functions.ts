import { call, Column, lit, type Operand } from './column.ts';
import type { FunctionName } from './function-names.ts';
import { quoteName } from './sql-text.ts';

type Functions = Readonly<Record<FunctionName, (...args: Operand[]) => Column>>;

/** Spark's SQL functions under their own names: `fn.max(col('ts'))`. */
export const fn: Functions = new Proxy({} as Functions, {
  get:
    (_, name: string) =>
    (...args: Operand[]) =>
      call(name, ...args),
});

/** `when(condition, value, …, otherwise)`: the value of the first true condition; null without a last argument. */
export function when(condition: Column, value: Operand, ...rest: Operand[]): Column {
  return call('when', condition, value, ...rest);
}

export function countRows(): Column {
  return call('count', 1);
}

export function countDistinct(...columns: Column[]): Column {
  const { unresolvedFunction } = call('count', ...columns).expression;
  return new Column({ unresolvedFunction: { ...unresolvedFunction, isDistinct: true } });
}

export function struct(fields: Record<string, Operand>): Column {
  return call('named_struct', ...Object.entries(fields).flat());
}

/** The named column as `type`, or null where it does not convert. Spark 3.5 has this only in SQL. */
export function tryCast(name: string, type: string): Column {
  return new Column({ expressionString: { expression: `try_cast(${quoteName(name)} AS ${type})` } });
}

let lambdas = 0;

/** The function argument of `transform`, `filter`, `aggregate` and the like. */
export function lambda(body: (...args: Column[]) => Operand): Column {
  const id = lambdas++;
  const variables = Array.from({ length: body.length }, (_, i) => ({ nameParts: [`arg${id}_${i}`] }));
  const result = body(...variables.map((variable) => new Column({ unresolvedNamedLambdaVariable: variable })));
  return new Column({ lambdaFunction: { function: lit(result).expression, arguments: variables } });
}
