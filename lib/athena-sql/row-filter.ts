// Where only some rows of a view are wanted, its steps can leave out the others early, and keys that tell no rows apart.
import { identifier } from '../core/quoting';

/** The rows of a view that are wanted. */
export interface RowFilter {
  /** DuckDB text of a condition. */
  readonly condition: string;
  /** The columns that it reads, which mean the same in every step of the view. */
  readonly columns: readonly string[];
  /** The view's own columns. */
  readonly outputs?: readonly string[];
  /** Columns with one value in all those rows, and its DuckDB text. It holds in every step that has one of them as a key. */
  readonly constants?: ReadonlyMap<string, string>;
}

/** Whether each group of rows with these keys is either wanted whole or not at all. */
export function keepsGroupsWhole({ columns }: RowFilter, keys: readonly string[]): boolean {
  return columns.every((column) => keys.includes(identifier(column)));
}

/** The value of each key that has only one. One key is always left, since grouping by none gives a row even for no input. */
export function constantKeys({ constants }: RowFilter, keys: readonly string[]): Map<string, string> {
  const quoted = [...(constants ?? [])].map(([name, value]) => [identifier(name), value] as const);
  return new Map(quoted.filter(([key]) => keys.includes(key)).slice(0, keys.length - 1));
}
