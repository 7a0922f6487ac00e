/**
 * Runs queries side by side, since small ones mostly wait for the metastore. Unlike `Promise.all`, it lets all
 * of them end before it fails, so that none is still writing when the run clears up.
 */
export async function together<const T extends readonly Promise<unknown>[]>(
  ...queries: T
): Promise<{ -readonly [I in keyof T]: Awaited<T[I]> }> {
  await Promise.allSettled(queries);
  return Promise.all(queries);
}
