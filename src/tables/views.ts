import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { quoteName, quoteText } from '../connect/index.ts';
import { packageFile } from '../package-files.ts';
import { type Catalog, type Description, propertiesClause, unlessExists } from './catalog.ts';
import { infoOf, type TableInfo } from './info.ts';
import { type IdTable, type InfoSource, isRenumbered } from './lineage.ts';

/** A digest of the view's query, which shows when it must be renewed. */
const QUERY_PROPERTY = 'tragitto.query';

/** A view for analysts, as its file in hive-ddl/views/ declares it. */
export interface ViewDefinition {
  name: string;
  comment: string;
  /** The tables that it reads. */
  sources: string[];
  /** From `${TABLE has the ids of IDS}` in a join's condition, which is false once those have been given out anew. */
  joins?: { table: string; ids: IdTable };
  query(database: string, idsHold: boolean): string;
}

export function viewDefinitions(): ViewDefinition[] {
  return readdirSync(packageFile('hive-ddl', 'views')).map((file) => {
    const text = readFileSync(packageFile('hive-ddl', 'views', file), 'utf8');
    const [, comment, query] = /^COMMENT '(.*)'\nAS ([^]*);\s*$/m.exec(text)!;
    const guard = /\$\{(\w+) has the ids of (\w+)\}/.exec(query);
    return {
      name: basename(file, '.hql'),
      comment,
      sources: [...query.matchAll(/(?:FROM|JOIN) \$\{database\}\.(\w+)/g)].map((found) => found[1]),
      joins: guard ? { table: guard[1], ids: guard[2] as IdTable } : undefined,
      query: (database, idsHold) => {
        const named = query.replaceAll('${database}', quoteName(database));
        return guard ? named.replace(guard[0], String(idsHold)) : named;
      },
    };
  });
}

/** The views that depend on some tables being switched. Whatever else has a view's name is left alone. */
export class Views {
  private readonly due: ViewDefinition[];

  constructor(
    private readonly catalog: Catalog,
    switched: string[],
  ) {
    this.due = viewDefinitions().filter(({ sources, joins }) =>
      switched.some((table) => sources.includes(table) || table === joins?.ids),
    );
  }

  /** Before a switch: stops the joins that its tables would make wrong. */
  async guard(coming: Map<string, TableInfo>): Promise<void> {
    const infos = this.infos(new Map(coming));
    for (const view of this.due) {
      if (!view.joins || !(await isRenumbered(infos, view.joins.table, view.joins.ids))) continue;
      const live = await this.catalog.describe(view.name);
      if (live) await this.define(view, live, false);
    }
  }

  /** After it: creates the missing views, and brings the others up to date. `switched` spares asking for those tables. */
  async renew(switched = new Map<string, TableInfo>()): Promise<void> {
    const infos = this.infos(new Map(switched));
    for (const view of this.due) {
      const live = await this.catalog.describe(view.name);
      if (!live && (await Promise.all(view.sources.map(infos))).includes(undefined)) continue;
      await this.define(view, live, !view.joins || !(await isRenumbered(infos, view.joins.table, view.joins.ids)));
    }
  }

  private async define(view: ViewDefinition, live: Description | undefined, idsHold: boolean): Promise<void> {
    const { catalog } = this;
    const [name, query] = [catalog.qualified(view.name), view.query(catalog.database, idsHold)];
    const digest = createHash('sha256').update(query).digest('hex').slice(0, 16);
    const mark = (value: string): string => propertiesClause({ [QUERY_PROPERTY]: value });
    if (!live) {
      await catalog
        .change(`CREATE VIEW ${name} COMMENT ${quoteText(view.comment)} ${mark(digest)} AS ${query}`)
        .catch(unlessExists);
      return;
    }
    // The views of format 1 are known by their comments.
    const isOurs = QUERY_PROPERTY in live.properties || live.comment === view.comment;
    if (!isOurs || live.properties[QUERY_PROPERTY] === digest) return;
    // Altered, not replaced, so that it keeps its grants. The digest never stands beside another query.
    await catalog.change(`ALTER VIEW ${name} SET ${mark('none')}`);
    await catalog.change(`ALTER VIEW ${name} AS ${query}`);
    await catalog.change(`ALTER VIEW ${name} SET ${mark(digest)}`);
  }

  private infos(known: Map<string, TableInfo | undefined>): InfoSource {
    return async (table) => {
      if (!known.has(table)) known.set(table, await this.catalog.describe(table).then((live) => live && infoOf(live)));
      return known.get(table);
    };
  }
}
