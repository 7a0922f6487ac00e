import type { z } from 'zod';

export interface RunningServer {
  /** With the token, where there is one. */
  url: string;
  /** What the command line prints once the server listens. */
  text: string;
  close(): Promise<void>;
}

/** A command that stays up until Ctrl-C. It is the default export of its file, and is listed in src/cli/servers.ts. */
export interface ServerCommand<Schema extends z.ZodObject = z.ZodObject> {
  command: string;
  /** One line of help. */
  describe: string;
  parameters: Schema;
  examples?: string[];
  start(parameters: z.output<Schema>, note: (text: string) => void): Promise<RunningServer>;
}

export function defineServer<Schema extends z.ZodObject>(server: ServerCommand<Schema>): ServerCommand<Schema> {
  return server;
}
