import type { Expr } from './kinds';
import type { PartitionAggregate, WithClause } from './partition-joins';
import type { RowFilter } from './row-filter';
import type { Tokens } from './tokens';

export interface SqlView {
  /** Its Athena SQL. */
  readonly view: string;
  /** The catalog for the names in it, if that is another. */
  readonly catalog?: SqlCatalog;
  /** Whether Trino is known to accept its types, so that they need no checks here. */
  readonly isProven?: boolean;
  /** Limits it to some of its rows. */
  readonly filter?: RowFilter;
}

/** Where a query's tables, views and prepared statements come from. */
export interface SqlCatalog {
  /**
   * A view, or a table's DuckDB text: a name or a parenthesised SELECT.
   * `parts` are lower-cased and 1 to 3 long. Throws FlowlakeError if it is unknown.
   */
  relation(parts: readonly string[]): string | SqlView;
  /** Athena SQL of a prepared statement, for `EXECUTE name USING ...`. Throws if it is unknown. */
  prepared(name: string): string;
}

/** What the parser knows at one place in a statement. */
export interface Context {
  readonly tokens: Tokens;
  /** DuckDB text of the table or view with this name. */
  readonly relation: (parts: readonly string[]) => string;
  /** Gives the value of the next `?`. */
  readonly parameter: () => Expr;
  /** Lower-cased names of the WITH queries in scope. */
  readonly withNames: ReadonlySet<string>;
  /** Names that hide columns, with their DuckDB text: lambda parameters, and output columns in ORDER BY. */
  readonly variables: ReadonlyMap<string, string>;
  /** In a view of which only some rows are wanted. */
  readonly filter?: RowFilter | undefined;
  /** In a WITH query of such a view: no column of another name is used from there on. */
  readonly namesInUse?: ReadonlySet<string> | undefined;
  /** The innermost one. */
  readonly withClause?: WithClause;
  /** Collects those of a select list. */
  readonly partitionAggregates?: PartitionAggregate[];
}
