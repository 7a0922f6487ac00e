import { quoteName, quoteText, type Session, SparkError } from '../connect/index.ts';

export interface Description {
  location: string;
  /** Only ours, whose values are letters, digits and underscores. */
  properties: Record<string, string>;
}

/** The metastore statements that we use, on one database. */
export class Catalog {
  constructor(
    readonly session: Session,
    readonly database: string,
  ) {}

  qualified(table: string): string {
    return `${quoteName(this.database)}.${quoteName(table)}`;
  }

  /** The names of the tables and views; undefined when there is no such database. */
  async list(): Promise<string[] | undefined> {
    const rows = await orMissing(
      this.session.run<{ tableName: string; isTemporary: boolean }>(`SHOW TABLES IN ${quoteName(this.database)}`),
    );
    return rows?.filter((row) => !row.isTemporary).map((row) => row.tableName);
  }

  async createDatabase(): Promise<void> {
    await this.session.run(`CREATE DATABASE IF NOT EXISTS ${quoteName(this.database)}`).catch(unlessExists);
  }

  async describe(table: string): Promise<Description | undefined> {
    const rows = await orMissing(
      this.session.run<{ col_name: string; data_type: string }>(`DESCRIBE TABLE EXTENDED ${this.qualified(table)}`),
    );
    if (!rows) return undefined;
    const detail = (name: string): string => rows.findLast((row) => row.col_name === name)?.data_type ?? '';
    const pairs = [...detail('Table Properties').matchAll(/(tragitto\.[\w.]+)=(\w+)/g)];
    return { location: detail('Location'), properties: Object.fromEntries(pairs.map((m) => [m[1], m[2]])) };
  }

  async setLocation(table: string, location: string): Promise<void> {
    await this.session.run(`ALTER TABLE ${this.qualified(table)} SET LOCATION ${quoteText(location)}`);
  }

  async setProperties(table: string, properties: Record<string, string>): Promise<void> {
    await this.session.run(`ALTER TABLE ${this.qualified(table)} SET ${propertiesClause(properties)}`);
  }

  async rename(table: string, name: string): Promise<void> {
    await this.session.run(`ALTER TABLE ${this.qualified(table)} RENAME TO ${this.qualified(name)}`);
  }

  /** Drops a table and the files at its location. */
  async drop(table: string): Promise<void> {
    await orMissing(this.session.run(`DROP TABLE ${this.qualified(table)} PURGE`));
  }
}

export function propertiesClause(properties: Record<string, string>): string {
  const pairs = Object.entries(properties).map(([name, value]) => `${quoteText(name)} = ${quoteText(value)}`);
  return `TBLPROPERTIES (${pairs.join(', ')})`;
}

/** JSON as a property's value. Hex, because DESCRIBE neither escapes values nor shows those with words like "url". */
export function packJson(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('hex');
}

export function unpackJson<T>(packed: string): T {
  return JSON.parse(Buffer.from(packed, 'hex').toString());
}

/** For `catch`: lets through only the failure to create what exists. */
export function unlessExists(error: unknown): false {
  if (error instanceof SparkError && /already.?exists/i.test(error.condition + error.message)) return false;
  throw error;
}

async function orMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof SparkError && /^(TABLE_OR_VIEW|SCHEMA)_NOT_FOUND/.test(error.condition)) return undefined;
    throw error;
  }
}
