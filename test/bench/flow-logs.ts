import { statSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow } from '../../lib/core/disk';
import { ROWS, bareCopy, csv, freshLake, hourAt, load, networkDay, timeQuery } from './flow-log-data';
import { flowlake, median, node, report, reportRatio, type Run } from './measure';

function compareLoad(what: string, loaded: Run, bare: Run) {
  reportRatio(`load against a bare DuckDB COPY, ${what}`, [[loaded, bare]], 2);
}

/** Loading and reading the records themselves. */
export async function fiveMillion(work: string) {
  const { folder } = networkDay();
  const parquet = freshLake(work, 'parquet');
  compareLoad(
    '5M rows in 24 gzipped files',
    load(folder, ROWS, parquet.args),
    bareCopy(work, csv(`${folder}/*.gz`)),
  );
  compareLoad(
    '5M rows in 288 Parquet files as synced from S3',
    load(parquet.data, ROWS, freshLake(work, 'synced').args),
    bareCopy(work, `read_parquet('${parquet.data}/**/*.parquet', hive_partitioning = false)`),
  );

  const text = freshLake(work, 'text', { fileFormat: 'plain-text' });
  load(folder, ROWS, text.args);
  const bySource = 'SELECT srcaddr, sum(bytes) FROM vpc_flow_logs GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10';
  const fast = await timeQuery(parquet.open(), bySource, undefined);
  const slow = await timeQuery(text.open(), bySource, undefined);
  if (fast.answer !== slow.answer) throw new Error('Parquet and text disagree');
  const ratio = slow.seconds / fast.seconds;
  report(
    'Parquet against gzipped text, bytes by source',
    `${fast.seconds.toFixed(2)} s against ${slow.seconds.toFixed(2)} s: ${ratio.toFixed(1)} times faster`,
    ['at least 10 times', ratio >= 10],
  );

  const all = filesBelow(parquet.data);
  const around = all.filter((key) => /\/hour=(08|09|10)\//.test(key)).length;
  const saved = parquet.open().estate.queries.find(({ name }) => name === 'top_talkers')!.sql;
  const read = await timeQuery(parquet.open(), saved, hourAt(9), 1);
  const size = all.reduce((sum, key) => sum + statSync(join(parquet.data, key)).size, 0);
  report(
    'top_talkers over one hour, without rollups',
    `read ${read.files} of ${all.length} files, ${(read.bytes / 1e6).toFixed(1)} of ${(size / 1e6).toFixed(0)} MB`,
    [`only the ${around} files of that hour and its neighbours`, read.files === around],
  );

  const cdk = [
    'node_modules/aws-cdk/bin/cdk',
    'synth',
    '--no-notices',
    '--no-lookups',
    '--quiet',
    '-o',
    join(work, 'cdk.out'),
  ];
  const synth = await median(3, () => node(cdk).seconds);
  const sql = "SELECT count(*) FROM vpc_flow_logs WHERE hour = '09'";
  const warm = await median(5, () => flowlake('query', sql, ...parquet.args).seconds);
  report(
    'A warm query, start to end, against cdk synth',
    `${warm.toFixed(2)} s against ${synth.toFixed(2)} s: ${(warm / synth).toFixed(2)}`,
    ['under a quarter', warm / synth < 0.25],
  );
}
