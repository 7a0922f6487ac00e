import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * V8 reserves about 10 GB of addresses for the memory of a WebAssembly module, and YARN, unless it is told otherwise,
 * kills a container whose processes reserve 2.1 times what it was given. TRAGITTO_WASM, 0 or 1, overrules the answer.
 */
export function mayReserveAddresses(env: NodeJS.ProcessEnv): boolean {
  if (env.TRAGITTO_WASM) return env.TRAGITTO_WASM !== '0';
  if (!env.CONTAINER_ID) return true;
  try {
    const site = readFileSync(join(env.HADOOP_CONF_DIR ?? '/etc/hadoop/conf', 'yarn-site.xml'), 'utf8');
    const setting = (site.replaceAll(/<!--[^]*?-->/g, '').match(/<property>[^]*?<\/property>/g) ?? []).findLast(
      (property) => /<name>\s*yarn\.nodemanager\.vmem-check-enabled\s*</.test(property),
    );
    return /<value>\s*false\s*</i.test(setting ?? '');
  } catch {
    return false;
  }
}

/** For a UDF that matches. Without WebAssembly, the matcher runs as JavaScript. */
export function keepWithinAddresses(): void {
  if (!mayReserveAddresses(process.env)) Reflect.deleteProperty(globalThis, 'WebAssembly');
}
