import { streamFor, type Estate } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import { rollupsOf } from '../../assembly/rollups';
import { transformOf } from '../../assembly/stream-deliveries';
import type { Check } from '../../checks/finding';
import { noRows, type LoadOutcome } from '../../core/counts';
import { entries } from '../../core/disk';
import { FlowlakeError } from '../../core/errors';
import type { Messages } from '../../core/messages';
import type { QueryResult } from '../../core/values';
import type { TimeWindow } from '../../core/window';
import type { InputLoader } from '../../input/job';
import type { RecordReader } from '../../input/records';
import { readRejects, type RejectedLine } from '../../input/rejects';
import { withWriters } from '../duckdb';
import type { LakeAccess, LoadOptions, QueryStatistics } from '../lake-access';
import type { LakeFolder } from '../lake-folder';
import type { StoredFile } from '../object-store';
import { fileReader, recordReader } from '../readers';
import { RowChecker } from '../transform/row-checker';
import { Load } from './load-inputs';
import { queryLocally } from './query';
import { replayLocally } from './replay';
import { updateRollup } from './slow-views';
import { FolderStore } from './store';
import { refuseToOrphan } from './stored-tables';
import { StreamLoader } from './streams/loader';

/** A synthesized estate run on a folder and DuckDB. */
export class LocalLake implements LakeAccess {
  readonly isDeployed = false;
  readonly objects: FolderStore;

  /**
   * @param keptViews A folder in which slow views are worked out once for a period. It suits a run of saved queries
   * that read nothing outside their period, during which nothing is loaded.
   */
  constructor(
    readonly folder: LakeFolder,
    readonly estate: Estate,
    readonly messages: Messages,
    readonly keptViews?: string,
  ) {
    refuseToOrphan(folder, estate);
    this.objects = new FolderStore(folder);
  }

  async load(table: Table, inputs: readonly string[], options: LoadOptions): Promise<LoadOutcome> {
    const stream = streamFor(this.estate, table);
    const outcome = await withWriters((duckdb) => {
      const loader = stream
        ? new StreamLoader(duckdb, stream, table, recordReader(table, transformOf(stream).rules, options))
        : fileReader(duckdb, this.estate, table, options);
      return new Load(this.folder, table, loader, this.messages, options).run(inputs);
    });
    // The demo loads its inventory after its logs, and its first query catches up with both.
    const touched = options.demo
      ? []
      : rollupsOf(this.estate).filter(({ source, lookup, joins }) =>
          [source, lookup, joins?.table].includes(table),
        );
    for (const rollup of touched)
      await updateRollup(this, rollup).catch((error: unknown) => {
        if (!(error instanceof FlowlakeError)) throw error;
        this.messages.warn(
          `The rows are stored, and the next query will try again to roll them up: ${error.message}`,
        );
      });
    return outcome;
  }

  rejectedLines({ name }: Table): AsyncIterable<RejectedLine> {
    const files = entries(this.folder.path('errors', name)).sort();
    return readRejects(files.map((file) => this.folder.path('errors', name, file)));
  }

  async replay(table: Table, errorObjects: readonly StoredFile[], giveUp = false): Promise<LoadOutcome> {
    const { folder, objects: store, messages } = this;
    const stream = streamFor(this.estate, table);
    if (stream === undefined) return { counts: noRows(), failed: 0 };
    return withWriters((duckdb) => {
      const loaderOf = (read: RecordReader): InputLoader => new StreamLoader(duckdb, stream, table, read);
      const checker = new RowChecker(transformOf(stream));
      return replayLocally({ folder, store, table, loaderOf, checker, messages, giveUp }, errorObjects);
    });
  }

  /** The local lake has no services to ask, and the contract check has covered its templates. */
  serviceChecks(): Check[] {
    return [];
  }

  async query(
    sql: string,
    window: TimeWindow | undefined,
    consume: (result: QueryResult) => Promise<void>,
  ): Promise<QueryStatistics> {
    return queryLocally(this, sql, window, consume);
  }
}
