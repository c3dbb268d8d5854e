import type { Table } from '../../assembly/glue-tables';
import { filesAtAnyDepth, isHidden, type ObjectStore, type StoredFile } from '../../backends/object-store';
import { dayOfFolder, folderLevels, templateKeys, templatePattern } from '../../core/folders';
import { text } from '../../core/json';
import { ACCOUNT_ID, REGION } from '../../core/names';
import { dayKeyOf } from '../../core/projection';
import { logDeliveryOf } from '../../datasets/kinds';

export interface Survey {
  /** The last object of each account and region, or of each hour of a stream's last two days, that Athena sees. */
  readonly newest: StoredFile[];
  /** Folders and files that do not fit the table's location template. */
  readonly strays: string[];
  /** Folders that fit it, with a value that is not projected. */
  readonly hidden: { readonly folder: string; readonly key: string; readonly value: string }[];
}

/** A folder of another shape is no account or region that could be added to the config. */
const SHAPES: Partial<Record<string, RegExp>> = {
  aws_account_id: ACCOUNT_ID.pattern,
  aws_region: REGION.pattern,
};

/** Walks down a table's folders along its latest partitions, so that the cost does not grow with its age. */
export async function surveyTable(
  store: ObjectStore,
  table: Table,
  isProjected: (key: string, value: string) => boolean,
): Promise<Survey> {
  const survey: Survey = { newest: [], strays: [], hidden: [] };
  const dayKey = dayKeyOf(table);
  const levels = folderLevels(table.locationTemplate, table.location, dayKey);
  const firstYear = text(table.resource.metadata?.since).slice(0, 'yyyy'.length);
  const byDay = table.partitionKeys.some(({ name }) => name === 'dt');

  /** Whether anything was found. Below a hidden folder, it looks only for more reasons for that. */
  async function descend(folder: string, depth: number, isSeen = true): Promise<boolean> {
    const level = levels[depth];
    if (level === undefined) {
      if (!isSeen) return true;
      const files = (await filesAtAnyDepth(store, folder)).sort(
        (a, b) => a.modified.getTime() - b.modified.getTime(),
      );
      survey.newest.push(...files.slice(-1));
      return files.length > 0;
    }
    const { folders, files } = await store.list(folder);
    survey.strays.push(...files.map(({ url }) => url).filter((url) => !isHidden(url)));
    const [key] = templateKeys(level);
    const hidden: string[] = [];
    const seen = folders.filter((below) => {
      if (isHidden(below)) return false;
      const match = new RegExp(`^${templatePattern(level)}/$`).exec(below.slice(folder.length));
      const value = dayKey !== undefined && key === dayKey ? dayOfFolder(below) : (match?.[1] ?? '');
      if (match === null || SHAPES[key ?? '']?.test(value) === false) survey.strays.push(below);
      else if (key === '_year' && dayKey !== undefined && value < firstYear)
        survey.hidden.push({ folder: below, key: dayKey, value: `${value}/01/01` });
      else if (key !== undefined && !isProjected(key, value)) {
        survey.hidden.push({ folder: below, key, value });
        hidden.push(below);
      } else return true;
      return false;
    });
    // A stream's latest partition by event time need not be the one that was written last.
    const isEnum = table.partitionKeys.find(({ name }) => name === key)?.projection?.type === 'enum';
    const wanted = isEnum || (byDay && key === 'hour') ? Infinity : key === 'dt' ? 2 : 1;
    let found = 0;
    for (const below of seen.reverse())
      if (found < wanted && (await descend(below, depth + 1, isSeen))) found++;
    if (isEnum) for (const below of hidden) await descend(below, depth + 1, false);
    return found > 0;
  }
  await descend(table.location, 0);
  // A bucket that is not the lake's has other services' logs beside these. They matter only if nothing fits.
  if (table.resource.metadata?.isReadOnly && survey.newest.length > 0) return { ...survey, strays: [] };
  const neighbours = logDeliveryOf(table)?.neighbours;
  return { ...survey, strays: survey.strays.filter((url) => !neighbours?.test(url)) };
}
