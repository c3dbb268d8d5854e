import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import { splitS3Url } from '../../../assembly/estate';
import type { Table } from '../../../assembly/glue-tables';
import { withFolder } from '../../../core/disk';
import { duckdbType, pathLiteral } from '../../../core/duckdb-sql';
import { fillTemplate } from '../../../core/folders';
import { textMap } from '../../../core/json';
import { identifier, literal } from '../../../core/quoting';
import { counted, someOf } from '../../../core/words';
import { WRITERS, type InputLoader, type Job } from '../../../input/job';
import { readText } from '../../../input/text';
import { eachUnzipped } from '../../../input/zip';
import { FLIGHTS } from '../tables';
import type { MonthlyRow } from './cells';
import { DATA_EXPO_HEADER, flightLayout, isDataExpoRow } from './flight-layout';
import { TableReader, type Dialect } from './table-reader';
import { LONG_HEADER, isLongRow, weatherLayout, type Units } from './weather-layout';

const FLIGHT_FILES: Dialect = {
  layoutOf: flightLayout,
  headerFor: (row) => (isDataExpoRow(row) ? DATA_EXPO_HEADER : undefined),
  needs: 'a date, an origin and a destination',
};

const STATIONS_NAMED = 1000;

/** Makes a Parquet file for each month of a file of flights or weather. */
export class MonthlyLoader implements InputLoader {
  readonly inputsAtOnce = 1;
  readonly readsZip = true;

  constructor(
    private readonly duckdb: DuckDBInstance,
    private readonly table: Table,
    private readonly units: Units | undefined,
  ) {}

  async load(job: Job): Promise<void> {
    const unmapped = new Set<string>();
    const dialect = this.dialect(unmapped);
    let parts = 0;
    await eachUnzipped(job.input, async (input) => {
      const reader = new TableReader(input.name, dialect, job);
      const spools = new Map<string, string>();
      const prefix = join(job.scratch, `${parts++}-`);
      for await (const rows of reader.read(readText(input, job.onRead, 'latin1'))) {
        for (const [month, lines] of this.byMonth(rows)) {
          spools.set(month, prefix + month);
          appendFileSync(prefix + month, lines.join(''));
        }
      }
      for (const [month, spool] of spools) await this.write(job, month, spool, reader.layout?.mergeBy);
      if (reader.layout?.mergeBy)
        job.notices.add(
          `${input.name} has a line for each measure. Those of a station and day are one row of ${this.table.name}.`,
        );
    });
    if (unmapped.size > 0)
      job.notices.add(
        `No airport is set for ${counted(unmapped.size, 'station')}: ${someOf([...unmapped])}. Add to flights.stations in the config.`,
      );
    if (job.dropped > 0)
      job.notices.add(
        'Dropped: days outside the years of the table, measures that it has no column for, and values that failed their quality check.',
      );
  }

  private dialect(unmapped: Set<string>): Dialect {
    if (this.table.kind === FLIGHTS.name) return FLIGHT_FILES;
    const options = {
      units: this.units,
      stations: textMap(this.table.resource.metadata?.stations),
      unmapped(station: string): void {
        if (unmapped.size < STATIONS_NAMED) unmapped.add(station);
      },
    };
    return {
      layoutOf: (header) => weatherLayout(header, options),
      headerFor: (row) => (isLongRow(row) ? LONG_HEADER : undefined),
      needs: 'a station or airport, a date, and a measure such as TMAX or temp',
    };
  }

  private byMonth(rows: readonly MonthlyRow[]): Map<string, string[]> {
    const months = new Map<string, string[]>();
    for (const row of rows) {
      const month = String(row.flight_date ?? row.observed_date).slice(0, 7);
      const lines = months.get(month) ?? [];
      months.set(month, lines);
      lines.push(`${JSON.stringify(row)}\n`);
    }
    return months;
  }

  private async write(
    job: Job,
    month: string,
    spool: string,
    mergeBy: readonly string[] | undefined,
  ): Promise<void> {
    const { table } = this;
    const [year = '', number = ''] = month.split('-').map((part) => String(Number(part)));
    // Spark's file stream tracks files by name, so the same input and units have to give the same name.
    const name = createHash('sha256')
      .update(`${job.sha256} ${job.keys.length} ${this.units ?? ''}`)
      .digest('hex')
      .slice(0, 16);
    const key = `${fillTemplate(splitS3Url(table.locationTemplate).key, { year, month: number })}${name}.parquet`;
    job.keys.push(key);
    // Timestamps are in the spool as Unix seconds.
    const types = table.columns.map(
      ({ name, type }) => `${literal(name)}: ${literal(type === 'timestamp' ? 'BIGINT' : duckdbType(type))}`,
    );
    const values = table.columns.map(({ name, type }) => {
      const value = type === 'timestamp' ? `make_timestamp(${identifier(name)} * 1000000)` : identifier(name);
      return `${mergeBy && !mergeBy.includes(name) ? `max(${value})` : value} AS ${identifier(name)}`;
    });
    const rows = `read_json(${pathLiteral(spool)}, format = 'newline_delimited', records = true, hive_partitioning = false, columns = {${types.join(', ')}})`;
    const connection = await this.duckdb.connect();
    try {
      // Months are written one at a time, so each may have the threads that other loaders spread over files.
      await connection.run(`SET threads = ${WRITERS}`);
      await connection.run(
        `COPY (SELECT ${values.join(', ')} FROM ${rows} ${mergeBy ? 'GROUP BY ALL' : ''}) TO ${literal(withFolder(join(job.staged, 'data', key)))} (FORMAT parquet, COMPRESSION gzip)`,
      );
    } finally {
      connection.closeSync();
    }
  }
}
