import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { quoteName } from '../connect/index.ts';
import { packageFile } from '../package-files.ts';
import { type Catalog, unlessExists } from './catalog.ts';

/** A view for analysts, as its file in hive-ddl/views/ declares it. */
export interface ViewDefinition {
  name: string;
  /** The tables that it reads. */
  sources: string[];
  create(database: string): string;
}

export function viewDefinitions(): ViewDefinition[] {
  return readdirSync(packageFile('hive-ddl', 'views')).map((file) => {
    const text = readFileSync(packageFile('hive-ddl', 'views', file), 'utf8').replace(/;\s*$/, '');
    return {
      name: basename(file, '.hql'),
      sources: [...text.matchAll(/(?:FROM|JOIN) \$\{database\}\.(\w+)/g)].map((found) => found[1]),
      create: (database) => text.replaceAll('${database}', quoteName(database)),
    };
  });
}

/**
 * Creates the missing views of the tables just written. A view finds its tables by name, so it
 * outlives their replacement and costs nothing after the first run. Whatever has its name is left alone.
 */
export async function createViews(catalog: Catalog, names: Set<string>, written: string[]): Promise<void> {
  const due = viewDefinitions().filter(
    ({ name, sources }) =>
      !names.has(name) &&
      sources.every((table) => names.has(table)) &&
      sources.some((table) => written.includes(table)),
  );
  for (const { name, create } of due) {
    await catalog.session.run(create(catalog.database)).catch(unlessExists);
    names.add(name);
  }
}
