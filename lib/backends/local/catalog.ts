import type { Estate } from '../../assembly/estate';
import type { Table, View } from '../../assembly/glue-tables';
import type { SqlCatalog } from '../../athena-sql';
import { pathLiteral } from '../../core/duckdb-sql';
import { FlowlakeError } from '../../core/errors';
import { suggest } from '../../core/nearest';
import { literal } from '../../core/quoting';
import { HOUR_MS, WINDOW_SQL, defaultWindow, withWindow, type TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { findRelation } from './catalog-lookup';
import { dataRoot, listObjects, within, type StoredObject } from './objects';
import { tableRelation } from './relations';

/** The estate's tables, views and prepared statements for one query. It notes what the query used. */
export class LakeCatalog implements SqlCatalog {
  readonly used = new Map<Table, StoredObject[]>();
  /** The views whose rows for the period are in files already. */
  readonly kept = new Map<View, readonly string[]>();
  /** The hours that the query covers, when it is limited to some. */
  period: TimeWindow | undefined;
  /** The hours whose files the query may read. SQL with a period of its own is left to prune for itself. */
  private window: TimeWindow | undefined;

  constructor(
    private readonly folder: LakeFolder,
    private readonly estate: Estate,
    private readonly given: TimeWindow | undefined,
  ) {
    this.period = given;
    this.window = given;
  }

  relation(parts: readonly string[], window = this.window): ReturnType<SqlCatalog['relation']> {
    const found = findRelation(this.estate, parts);
    if ('sql' in found) {
      const files = this.kept.get(found);
      return files
        ? `(FROM read_parquet([${files.map(pathLiteral).join(', ')}], hive_partitioning = false))`
        : this.viewOf(found, window);
    }
    const isLookup = found.resource.metadata?.isLookup === true;
    const objects = this.used.get(found) ?? listObjects(this.folder, found);
    if (!isLookup) this.used.set(found, objects);
    const paths = objects.filter((object) => isLookup || within(object, window)).map(({ path }) => path);
    return tableRelation(found, dataRoot(this.folder), paths);
  }

  /** A view that looks at neighbouring hours gets their files too, and gives the window's hours alone. */
  private viewOf(
    { sql, resource }: View,
    window: TimeWindow | undefined,
  ): ReturnType<SqlCatalog['relation']> {
    const around = Number(resource.metadata?.hoursAround ?? 0) * HOUR_MS;
    const before = Number(resource.metadata?.hoursBefore ?? 0) * HOUR_MS;
    const wider = window && {
      from: new Date(window.from.getTime() - around - before),
      to: new Date(window.to.getTime() + around),
    };
    const catalog: SqlCatalog = {
      relation: (parts) => this.relation(parts, wider),
      prepared: (name) => this.prepared(name),
    };
    // A user's own view names no table. The engine tests run the others on Trino.
    const isProven = Boolean(resource.metadata?.table);
    if (window === undefined || around === 0) return { view: sql, catalog, isProven };
    const hourOf = (time: number): string => literal(new Date(time).toISOString().slice(0, 13));
    const condition = `dt || 'T' || hour BETWEEN ${hourOf(window.from.getTime())} AND ${hourOf(window.to.getTime() - 1)}`;
    return { view: sql, catalog, isProven, filter: { condition, columns: ['dt', 'hour'] } };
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
