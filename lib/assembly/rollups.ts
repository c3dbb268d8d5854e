import { list, object, text } from '../core/json';
import { wordsOf } from '../core/sql-text';
import type { Estate, SavedQuery } from './estate';
import type { Table, View } from './glue-tables';

/** A table that stores a view's rows hour by hour, and what it is made from. */
export interface Rollup {
  readonly table: Table;
  readonly status: Table;
  readonly view: View;
  /** That view, and those that it reads. */
  readonly views: readonly View[];
  readonly source: Table;
  readonly lookup: Table;
  readonly joins: { readonly table: Table; readonly hoursBefore: number } | undefined;
  readonly coverage: SavedQuery | undefined;
  readonly retentionDays: number | undefined;
}

/** One whose parts are not all in the estate is left out, and the contract check reports it. */
export function rollupsOf({ tables, views, queries }: Estate): Rollup[] {
  return tables.flatMap((table) => {
    const settings = object(table.resource.metadata?.rollup);
    const named = <T extends Table | View>(entries: readonly T[], name: unknown): T[] =>
      entries.filter((entry) => entry.name === name && entry.resource.stack === table.resource.stack);
    const all = list(settings.views).flatMap((name) => named(views, name));
    const [view] = named(views, list(settings.views)[0]);
    const [status] = named(tables, settings.status);
    const [source] = named(tables, settings.source);
    const [lookup] = named(tables, settings.lookup);
    if (!view || !status || !source || !lookup) return [];
    const coverage = queries.find(
      ({ name, database }) => name === settings.coverageQuery && database === table.database,
    );
    const retentionDays = typeof settings.retentionDays === 'number' ? settings.retentionDays : undefined;
    const { table: joinedName, hoursBefore } = object(settings.joins);
    const joined = tables.find(({ name, database }) => name === joinedName && database === table.database);
    const joins = joined && { table: joined, hoursBefore: Number(hoursBefore) };
    return { table, status, joins, view, views: all, source, lookup, coverage, retentionDays };
  });
}

export function rollupsReadBy(estate: Estate, sql: string): Rollup[] {
  const names = namesReadBy(estate, sql);
  return rollupsOf(estate).filter(({ table, status }) => names.has(table.name) || names.has(status.name));
}

/** Words among which are the tables and views that SQL reads, by itself, through views or in a prepared statement. */
export function namesReadBy(estate: Estate, sql: string): Set<string> {
  const names = new Set(wordsOf(sql));
  const isExecute = names.has('execute');
  // A set that grows is walked to its end.
  for (const name of names) {
    const statement = isExecute ? estate.queries.find((query) => query.name === name)?.statement : undefined;
    const view = estate.views.find((candidate) => candidate.name === name);
    const table = text(view?.resource.metadata?.table).split('.')[1];
    for (const word of table ? [table] : wordsOf(statement ?? view?.sql ?? '')) names.add(word);
  }
  return names;
}
