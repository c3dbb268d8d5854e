import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal, gateway } from '../support/aws/gateway';
import { fileWith, scratch } from '../support/files';
import { flightsCsv } from '../support/flights';
import { lines, seconds } from '../support/flow-logs';
import { testLake } from '../support/lake';
import { estate, report } from './lake';

test('flights are of any date, and a report of them alone names no period', async () => {
  const flown = testLake(estate);
  await flown.load(fileWith(flightsCsv(50, '2013-01-01', '2013-01-02')), { table: 'flights' });
  const { stdout } = await report(flown.root);
  expect(readFileSync(stdout.trim(), 'utf8')).toContain('<span class="period">All dates<');
});

describe('with --aws', () => {
  /** An Athena that gives `answer`'s rows as text, under a header of `name type`. */
  async function onAthena(answer: (sql: string) => string[][] | Refusal) {
    const server = await gateway({});
    const root = scratch();
    const results = [] as string[][][];
    server.on('athena:StartQueryExecution', ({ input }) => {
      const result = answer(input.QueryString);
      return result instanceof Refusal ? result : { QueryExecutionId: String(results.push(result) - 1) };
    });
    server.on('athena:GetQueryExecution', ({ input }) => ({
      QueryExecution: {
        ...input,
        Status: { State: 'SUCCEEDED' },
        StatementType: 'DML',
        Statistics: { DataScannedInBytes: 1e9 },
      },
    }));
    server.on('athena:GetQueryResults', ({ input }) => {
      const [header, ...rows] = results[input.QueryExecutionId];
      const ColumnInfo = header.map((column) => column.split(' ')).map(([Name, Type]) => ({ Name, Type }));
      const Rows = [ColumnInfo.map(({ Name }) => Name), ...rows].map((row) => ({
        Data: row.map((VarCharValue) => ({ VarCharValue })),
      }));
      return { ResultSet: { ResultSetMetadata: { ColumnInfo }, Rows } };
    });
    const run = await report(
      root,
      '--aws',
      '--endpoint-url',
      server.endpoint,
      '--from',
      '2025-03-01',
      '--to',
      '2025-03-01',
    );
    await server.close();
    return { ...run, calls: server.calls, answered: results.length, file: join(root, 'aws-report.html') };
  }

  test('it calls Athena alone, for the period, and owns up to a query that failed', async () => {
    const { code, stderr, calls, answered, file } = await onAthena((sql) => {
      if (/AS records,[^]*AS first_seen/.test(sql))
        return [
          ['dt varchar', 'hour varchar', 'first_seen timestamp', 'last_seen timestamp'],
          ...[...'0123456789'].map((n) => [
            '2025-03-01',
            `0${n}`,
            `2025-03-01 0${n}:00:00.000`,
            `2025-03-01 0${n}:59:59.000`,
          ]),
        ];
      if (sql.includes('AS unknown_cause'))
        return [
          ['charge varchar', 'bytes bigint', 'estimated_usd double'],
          ['nat_processing', String(200 * 2 ** 30), '9.0'],
        ];
      if (sql.includes('AS bytes_of_all_sources'))
        return [
          [
            'source_ip varchar',
            'service varchar',
            'bytes bigint',
            'bytes_of_all_sources bigint',
            'usd_of_all_sources double',
          ],
          ['10.1.2.3', 'S3', String(2 ** 30), String(100 * 2 ** 30), '4.5'],
        ];
      return sql.includes('AS rejects_from_private')
        ? new Refusal('InvalidRequestException', 'Too <much>')
        : [['n integer']];
    });
    expect(code).toBe(1);
    expect(stderr).toMatch(/The report lacks flowlake\.rejected_destinations: .*Too <much>/);
    expect(stderr).toContain(`scanned ${answered}.0 GB`);
    expect(calls.filter(({ name }) => !name.startsWith('athena:'))).toEqual([]);
    const sent = calls
      .flatMap(({ input }) => input.QueryString ?? [])
      .filter((sql) => !sql.includes('."flight'));
    expect(sent).toEqual(
      sent.map(() => expect.stringMatching(/'2025-03-01 00:00:00'[^]*'2025-03-01 23:59:59'/)),
    );
    // 100 GiB at 0.045 USD in ten hours, of which a month has 73.
    expect(readFileSync(file, 'utf8')).toMatch(
      /Deployed lake[^]*incomplete[^]*Too &#60;much[^]*would save about \$329 a month/,
    );
  });

  test('without permission it stops early, and writes nothing', async () => {
    const { code, stderr, calls, file } = await onAthena(
      () => new Refusal('AccessDeniedException', 'Not allowed'),
    );
    expect([code, existsSync(file)]).toEqual([1, false]);
    expect(stderr.match(/error:/g)).toHaveLength(1);
    expect(calls.length).toBeLessThan(10);
  });
});

test('headlines are totals over all rows, scaled by the time that the logs cover', async () => {
  const lake = testLake(estate);
  const header =
    'interface-id instance-id az-id flow-direction srcaddr dstaddr srcport dstport protocol bytes start end';
  const start = seconds('2025-03-01T10:00:00');
  const records = Array.from({ length: 60 }, (_, n) => {
    const flow = `10.0.1.${n} 10.0.2.${n} 40000 443 6 ${2 ** 30} ${start} ${start + 299}`;
    return [`eni-a${n} i-a${n} use1-az1 egress ${flow}`, `eni-b${n} i-b${n} use1-az2 ingress ${flow}`];
  });
  await lake.load(fileWith(lines(header, ...records.flat())));
  const page = readFileSync((await report(lake.root)).stdout.trim(), 'utf8');
  // 60 GiB at 0.02 USD in five minutes, of which a month has 8,760.
  expect(page).toMatch(
    /Traffic between zones costs about \$10,512 a month[^]*The logs cover 5 minutes at most/,
  );
});
