import { inputTables } from '../assembly/estate';
import type { QueryAccess } from '../backends/lake-access';
import type { Messages } from '../core/messages';
import type { TimeWindow } from '../core/window';
import { DATASETS } from '../datasets';
import type { Dataset } from '../datasets/dataset';
import { datasetOf, kindOf } from '../datasets/kinds';
import { diagramOf } from './diagram';
import { findingsOf } from './findings';
import type { Report, Section } from './model';
import { Reader } from './reader';

/** Well inside the quota of active queries, which others share. */
const ATHENA_QUERIES_AT_ONCE = 4;

/** Asks a lake all that the report shows. */
export async function gatherReport(
  lake: QueryAccess,
  {
    period,
    origin,
    atOnce = ATHENA_QUERIES_AT_ONCE,
  }: Pick<Report, 'origin'> & { period: TimeWindow; atOnce?: number },
  messages: Messages,
): Promise<Report> {
  const { estate } = lake;
  const diagram = diagramOf(estate);
  const reader = new Reader(lake, period, messages, atOnce);
  const all = await Promise.all(DATASETS.map((dataset) => sectionsOf(dataset, reader)));
  reader.finish();

  const sections = all.flat().filter(({ exhibits }) => exhibits.length > 0);
  return {
    name: [...new Set(estate.tables.map(({ database }) => database))].join(', ') || 'flowlake',
    origin,
    period,
    written: new Date(),
    findings: findingsOf(sections),
    sections,
    diagram,
    failures: reader.failures,
    scanned: reader.scanned,
  };
}

/** A dataset's sections. Where several of its tables have one of the same title, each names its table. */
async function sectionsOf(dataset: Dataset, reader: Reader): Promise<Section[]> {
  const overview = dataset.overview?.(reader);
  const pending = inputTables(reader.estate)
    .filter((table) => datasetOf(table) === dataset)
    .flatMap((table) =>
      (kindOf(table).report?.(reader, table) ?? []).map(async (section) => ({ table, ...(await section) })),
    );
  const filled = (await Promise.all(pending)).filter(({ exhibits }) => exhibits.length > 0);
  const ofTables = filled.map(({ table, ...section }): Section => {
    const { title } = section;
    const isShared = filled.some((other) => other.title === title && other.table !== table);
    return { ...section, title: isShared ? `${title}: ${table.name}` : title, source: table.name };
  });
  return overview ? [await overview, ...ofTables] : ofTables;
}
