import { setTimeout } from 'node:timers/promises';
import { Athena } from '@aws-sdk/client-athena';
import { Glue, type Table } from '@aws-sdk/client-glue';
import { S3 } from '@aws-sdk/client-s3';
import type { Context } from 'aws-lambda';
import { STATUS_FILE, statusLines, type RollupSettings, type Status } from '../../lib/core/rollups';
import { DAY_MS, HOUR_MS } from '../../lib/core/window';
import { embeddedMetrics, logJson } from '../shared/metrics';
import { Objects } from './objects';
import { readProgress } from './progress';
import { EXPIRED, Run } from './run';
import { Sources, digestOf } from './sources';
import { Store } from './store';
import { runStatement, unloadSql, type Clock } from './unload';

/** Before the function's timeout: when the last query may start, and when one that still runs is cancelled. */
const LAST_START_MS = 180_000;
const DEADLINE_MS = 20_000;

const PATIENT = { maxAttempts: 6 };

interface Services {
  readonly athena: Athena;
  readonly glue: Glue;
  readonly s3: S3;
}

function columnsOf({ StorageDescriptor }: Table): string[] {
  return (StorageDescriptor?.Columns ?? []).map(({ Name = '' }) => Name);
}

/** The start of the oldest hour for which nothing that the view looks up can have expired by that time. */
function lookupsWholeFrom({ lookupRetentionDays = Infinity, joins }: RollupSettings, time: number): number {
  return time - lookupRetentionDays * DAY_MS + (joins?.hoursBefore ?? 0) * HOUR_MS;
}

/**
 * Keeps a rollup up to date. Its event is a `RollupSettings`, and it finds all else in Glue. It may be killed at any
 * point, and two may run at once.
 */
export function createHandler(
  clock: Clock = { now: Date.now, sleep: setTimeout },
  { athena, glue, s3 }: Services = {
    athena: new Athena(PATIENT),
    glue: new Glue(PATIENT),
    // Existing logs may be in a bucket of another region.
    s3: new S3({ ...PATIENT, followRegionRedirects: true }),
  },
): (settings: RollupSettings, context: Pick<Context, 'getRemainingTimeInMillis'>) => Promise<void> {
  const objects = new Objects(s3);

  return async (settings, context) => {
    const timeout = clock.now() + context.getRemainingTimeInMillis();
    const { database } = settings;
    const tableNamed = async (Name: string): Promise<Table> => {
      const { Table: table } = await glue.getTable({ DatabaseName: database, Name });
      if (table === undefined) throw new Error(`Glue did not describe ${Name}.`);
      return table;
    };
    const table = await tableNamed(settings.table);
    const views = await Promise.all(settings.views.map(tableNamed));
    const logs = await tableNamed(settings.source);
    const columns = columnsOf(table);
    // Text is read by position, so the order of its columns decides the result as much as the SQL does.
    const definition = digestOf([views.map((view) => view.ViewOriginalText), columnsOf(logs), columns]);
    const { WorkGroup: workGroup } = await athena.getWorkGroup({ WorkGroup: database });
    const statusFolder = (await tableNamed(settings.status)).StorageDescriptor?.Location ?? '';
    // Athena passes over a name that begins with an underscore.
    const progressUrl = `${statusFolder}_progress.json`;
    const progress = readProgress(await objects.read(progressUrl));
    const sources = new Sources(objects, logs, await tableNamed(settings.lookup), definition);

    const run = new Run({
      clock,
      objects,
      progress,
      definition: digestOf([definition, sources.folders, sources.since]),
      sources,
      store: new Store(objects, glue, table),
      scanLimit: workGroup?.Configuration?.BytesScannedCutoffPerQuery ?? Infinity,
      retentionDays: settings.retentionDays,
      lookupsWholeFrom: lookupsWholeFrom(settings, timeout),
      lastStart: timeout - LAST_START_MS,
      unload(unit, folder) {
        const sql = unloadSql(database, settings.views[0] ?? '', columns, unit, folder);
        return runStatement(athena, clock, database, sql, timeout - DEADLINE_MS);
      },
    });
    const status = await run.all();
    await objects.write(progressUrl, JSON.stringify(progress));
    await objects.write(statusFolder + STATUS_FILE, statusLines(status));

    // Older hours that only wait for the backfill are no cause for an alarm.
    const isBehind = ({ from, cause }: Status): boolean =>
      cause !== EXPIRED && (from >= clock.now() - 2 * DAY_MS || progress.failures[from] !== undefined);
    const HoursBehind = progress.gaps
      .filter(isBehind)
      .reduce((sum, { from, to }) => sum + (to - from) / HOUR_MS, 0);
    logJson([
      embeddedMetrics(
        { Table: `${database}.${settings.table}` },
        { HoursBehind, RollupsWritten: run.stored },
      ),
    ]);
  };
}
