import type { DuckDBConnection } from '@duckdb/node-api';
import type { Estate } from '../../assembly/estate';
import { qualifiedName, type Table, type View } from '../../assembly/glue-tables';
import type { SqlCatalog } from '../../athena-sql';
import { pathLiteral } from '../../core/duckdb-sql';
import { FlowlakeError } from '../../core/errors';
import { suggest } from '../../core/nearest';
import { literal } from '../../core/quoting';
import { HOUR_MS, WINDOW_SQL, defaultWindow, withWindow, type TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { findRelation } from './catalog-lookup';
import { constantsOfObjects, constantsOfPeriod, type Constants } from './constant-columns';
import { dataRoot, listObjects, within, type StoredObject } from './objects';
import { tableRelation } from './relations';

type Relation = ReturnType<SqlCatalog['relation']>;

/** The estate's tables, views and prepared statements for one query. It notes what the query used. */
export class LakeCatalog implements SqlCatalog {
  readonly used = new Map<Table, StoredObject[]>();
  /** The files of each view whose rows are worked out already, for all hours that the query reads. */
  readonly kept = new Map<View, readonly string[]>();
  /** The hours that the query covers, when it is limited to some. */
  period: TimeWindow | undefined;
  /** The hours whose files the query may read. SQL with a period of its own is left to prune for itself. */
  window: TimeWindow | undefined;
  private readonly constants = new Map<View, Constants>();

  constructor(
    private readonly folder: LakeFolder,
    private readonly estate: Estate,
    private readonly given: TimeWindow | undefined,
  ) {
    this.period = given;
    this.window = given;
  }

  relation(parts: readonly string[], window = this.window): Relation {
    const found = findRelation(this.estate, parts);
    if ('sql' in found) {
      const kept = this.kept.get(found);
      return kept ? keptRelation(kept) : this.viewOf(found, window);
    }
    const isLookup = found.resource.metadata?.isLookup === true;
    const objects = isLookup ? listObjects(this.folder, found) : this.objectsOf(found, window);
    return tableRelation(
      found,
      dataRoot(this.folder),
      objects.map(({ path }) => path),
    );
  }

  /** Looks at the files that a view will read, so that it can leave out what they all have in common. */
  async survey(connection: DuckDBConnection, view: View): Promise<void> {
    const table = tableUnder(this.estate, view);
    if (table === undefined) return;
    const objects = this.objectsOf(table, widened(view, this.window));
    this.constants.set(view, await constantsOfObjects(connection, table, objects));
  }

  /** A table is listed once, so that all parts of a query see the same files. */
  private objectsOf(table: Table, window: TimeWindow | undefined): StoredObject[] {
    const objects = this.used.get(table) ?? listObjects(this.folder, table);
    this.used.set(table, objects);
    return objects.filter((object) => within(object, window));
  }

  /** A view that looks at neighbouring hours gets their files too, and gives the window's hours alone. */
  private viewOf(view: View, window: TimeWindow | undefined): Relation {
    const { sql, resource } = view;
    const wider = widened(view, window);
    const catalog: SqlCatalog = {
      relation: (parts) => this.relation(parts, wider),
      prepared: (name) => this.prepared(name),
    };
    // A user's own view names no table. The engine tests run the others on Trino.
    const isProven = Boolean(resource.metadata?.table);
    if (window === undefined || !resource.metadata?.hoursAround) return { view: sql, catalog, isProven };
    const condition = isInHours(window);
    const outputs = view.columns.map(({ name }) => name);
    const constants = new Map([...constantsOfPeriod(window), ...(this.constants.get(view) ?? [])]);
    return {
      view: sql,
      catalog,
      isProven,
      filter: { condition, columns: ['dt', 'hour'], outputs, constants },
    };
  }

  prepared(name: string): string {
    const statements = this.estate.queries.filter(({ statement }) => statement !== undefined);
    const statement = statements.find((query) => query.name === name)?.statement;
    if (statement === undefined) {
      throw new FlowlakeError(
        `There is no prepared statement "${name}". ${suggest(
          name,
          statements.map((query) => query.name),
        )}`,
      );
    }
    return this.forPeriod(statement);
  }

  forPeriod(sql: string): string {
    if (sql.includes(WINDOW_SQL.from)) {
      this.period ??= defaultWindow(new Date());
      this.window = undefined;
    }
    return this.given ? withWindow(sql, this.given) : sql;
  }
}

/** In Athena's SQL and DuckDB's alike. */
function isInHours({ from, to }: TimeWindow): string {
  const hourOf = (time: number): string => literal(new Date(time).toISOString().slice(0, 13));
  return `dt || 'T' || hour BETWEEN ${hourOf(from.getTime())} AND ${hourOf(to.getTime() - 1)}`;
}

function keptRelation(files: readonly string[]): string {
  return `(FROM read_parquet([${files.map(pathLiteral).join(', ')}], hive_partitioning = false))`;
}

/** The table of records that a built-in view reads. */
export function tableUnder({ tables }: Estate, view: View): Table | undefined {
  return tables.find((table) => qualifiedName(table) === view.resource.metadata?.table);
}

/** The hours that a view reads for those of `window`. */
function widened({ resource }: View, window: TimeWindow | undefined): TimeWindow | undefined {
  const around = Number(resource.metadata?.hoursAround ?? 0) * HOUR_MS;
  const before = Number(resource.metadata?.hoursBefore ?? 0) * HOUR_MS;
  return (
    window && {
      from: new Date(window.from.getTime() - around - before),
      to: new Date(window.to.getTime() + around),
    }
  );
}
