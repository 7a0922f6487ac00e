import type { ServerCommand } from '../http/command.ts';

/** The commands that stay up, in the order of the help. */
const SERVERS: Record<string, () => Promise<{ default: ServerCommand }>> = {
  ui: () => import('../ui/command.ts'),
  serve: () => import('../../jobs/serve/index.ts'),
};

export const namesServer = (word: string): boolean => Object.hasOwn(SERVERS, word);

/** One of them, or all. */
export async function loadServers(command?: string): Promise<ServerCommand[]> {
  const servers: ServerCommand[] = [];
  for (const name of command ? [command] : Object.keys(SERVERS)) servers.push((await SERVERS[name]()).default);
  return servers;
}
