/** A name as SQL reads it, whatever it holds. */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** A string literal, for the statements that take no parameters. `$` is escaped against `${…}` substitution. */
export function quoteText(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&').replaceAll('$', '\\u0024')}'`;
}

/** A path that Spark will not take for a pattern. */
export function literalPath(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, '\\$&');
}
