import type { Connection } from '../../lib/datasets/flow-logs/synthetic/connections';
import { fileWith } from '../support/files';
import { lines, records, seconds, synthetic, syntheticNetwork, v2Line } from '../support/flow-logs';
import { ALL_TIME, hours, settledLake, testLake, type TestLake } from '../support/lake';
import { truthOf } from '../support/network-truth';
import { synthEstate } from '../support/synth';

const estate = synthEstate({ flowLogs: {} });
const MIB = 2 ** 20;
const GIB = 2 ** 30;

async function lakeWith(incidents: boolean) {
  const lake = settledLake(estate);
  await lake.load(fileWith(synthetic({ incidents })));
  await lake.load(fileWith(syntheticNetwork({ incidents })), { table: 'network_inventory' });
  await lake.load(fileWith(synthetic({ incidents, kind: 'tgw', rows: 600 })), { table: 'tgw_flow_logs' });
  return lake;
}

let planted: TestLake;
let clean: TestLake;
beforeAll(async () => {
  [planted, clean] = [await lakeWith(true), await lakeWith(false)];
});

test('missing_fields counts the records in the default format, and no others', async () => {
  const lake = testLake(estate);
  expect(await clean.saved('missing_fields')).toEqual([]);
  await lake.load(fileWith(lines(v2Line(), v2Line({ bytes: 1 }))));
  expect(
    (await lake.saved('missing_fields')).map(({ field, records_without }) => [field, records_without]),
  ).toEqual(['az-id', 'flow-direction', 'pkt-srcaddr', 'tcp-flags'].map((field) => [field, 2]));
});

describe('planted incidents', () => {
  // The figures are those that docs/local.md gives for the plants, priced by hand.
  const FINDINGS = {
    port_scans: [{ src_ip: '198.51.100.66', ports: 100, hosts: 1 }],
    port_sweeps: [{ src_ip: '10.0.11.99', name: 'build-agent', dstport: 445, hosts: 24 }],
    open_to_internet: [{ dst_ip: '10.0.1.22', name: 'bastion', dstport: 22, sources: 1 }],
    idle_gateways: [{ name: 'nat-old', type: 'nat_gateway', monthly_usd: 32.85 }],
    unused_security_group_rules: [{ direction: 'ingress', from_port: 3389, peer: '0.0.0.0/0', caveat: null }],
    logging_gaps: [{ skipped_intervals: 3 }],
    tgw_packet_loss: [{ dst_ip: '10.9.0.5', blackhole: 1500, no_route: 0, packets_lost: 1500 }],
  };

  const LARGEST = {
    nat_gateway_usage: [
      {
        source_ip: '10.0.10.50',
        name: 'checkout',
        bytes_out: 40 * GIB,
        bytes_in: 64 * MIB,
        estimated_usd: 1.8,
      },
      {
        source_ip: '10.0.11.12',
        nat_name: 'nat-b',
        bytes_out: 4 * GIB,
        bytes_in: 4 * MIB,
        estimated_usd: 0.18,
      },
    ],
    gateway_endpoint_savings: [
      { source_ip: '10.0.10.50', service: 'S3', bytes: 40 * GIB + 64 * MIB, estimated_usd: 1.8 },
    ],
    cross_zone_traffic: [
      {
        src_ip: '10.0.21.10',
        src_az_id: 'use1-az2',
        dst_ip: '10.0.10.10',
        dst_az_id: 'use1-az1',
        bytes: 24 * GIB,
        estimated_usd: 0.48,
      },
      { src_name: 'reporting', dst_name: 'warehouse-db', bytes: 3 * GIB, estimated_usd: 0.06 },
    ],
    internet_egress: [
      { src_ip: '10.0.11.12', route: 'NAT gateway', bytes: 4 * GIB, bytes_to_aws: 0, estimated_usd: 0.36 },
    ],
    costs_by_name: [
      { name: 'checkout', charge: 'nat_processing', estimated_usd: 1.8 },
      { name: 'reporting', charge: 'cross_zone', estimated_usd: 0.54 },
    ],
    costs_by_pair: [
      {
        name: 'checkout',
        peer: 'S3',
        via: 'nat-a',
        via_az_id: 'use1-az1',
        estimated_usd: 1.8,
        example_ip: '10.0.10.50',
      },
    ],
    traffic_routes: [
      { source: 'checkout', through: 'nat-a', destination: 'S3', bytes: 40 * GIB, estimated_usd: 1.8 },
      {
        source: 'warehouse-db',
        through: 'cross_zone',
        destination: 'reporting',
        src_az_id: 'use1-az2',
        dst_az_id: 'use1-az1',
        bytes: 24 * GIB,
        cross_zone_usd: 0.48,
      },
    ],
    ssh_rdp_traffic: [
      {
        src_ip: '203.0.113.7',
        dst_ip: '10.0.1.22',
        service: 'SSH',
        accepted_flows: 1,
        bytes: 48_000,
        bytes_returned: 96_000,
      },
      { accepted_flows: 0 },
    ],
  };

  test.each(Object.entries(LARGEST))('%s lists its plants first', async (name, rows) => {
    expect((await planted.saved(name)).slice(0, rows.length)).toMatchObject(rows);
  });

  test.each(Object.entries(FINDINGS))(
    '%s finds its plant, and nothing in clean traffic',
    async (name, rows) => {
      expect(await planted.saved(name)).toMatchObject(rows);
      expect(await clean.saved(name)).toEqual([]);
    },
  );
});

describe('totals, against sums over the connections or the text', () => {
  const connections: Connection[] = [];
  const all = records(synthetic({ observe: (connection) => connections.push(connection) })).filter(
    (record) => record.bytes !== '-',
  );
  const atInstances = all.filter((record) => record['instance-id'] !== '-');
  type Row = (typeof all)[number];

  // A NAT gateway drops what nobody asked for, and a load balancer is the endpoint that its client sees.
  const once = connections
    .filter(({ server }) => server.eni?.owner !== 'nat')
    .flatMap(({ client, server, via, port, protocol, sent, received }) => {
      const asked = via?.owner === 'nlb' ? via.ip : server.ip;
      const both = { port: String(port), protocol: String(protocol) };
      return [
        {
          ...both,
          'pkt-srcaddr': client.ip,
          'pkt-dstaddr': asked,
          bytes: String(sent),
          dstport: String(port),
        },
        { ...both, 'pkt-srcaddr': asked, 'pkt-dstaddr': client.ip, bytes: String(received), dstport: '' },
      ].filter(({ bytes }) => bytes !== '0');
    });

  const sums = (rows: Row[], key: (row: Row) => string, value = (row: Row) => Number(row.bytes)) => {
    const totals: Record<string, number> = {};
    for (const row of rows) totals[key(row)] = (totals[key(row)] ?? 0) + value(row);
    return totals;
  };
  const answer = async (name: string, keys: string[], column = 'bytes', argument?: string) => {
    const rows = await planted.rows(
      planted
        .savedSql(name, ALL_TIME, argument)
        .replace(/LIMIT \d+$|OR position <= 100/, (cut) => (cut.startsWith('OR') ? 'OR true' : '')),
    );
    return sums(
      rows as Row[],
      (row) => keys.map((key) => row[key]).join(' '),
      (row) => Number(row[column]),
    );
  };
  const src = (row: Row) => row['pkt-srcaddr'];
  const dst = (row: Row) => row['pkt-dstaddr'];
  const pair = (row: Row) => `${src(row)} ${dst(row)}`;
  const toPorts = (...ports: number[]) =>
    once.filter((row) => ports.includes(Number(row.dstport)) && row.protocol !== '1');
  const rejects = all.filter((row) => row.action === 'REJECT');

  test.each([
    ['top_talkers', ['src_ip'], sums(once, src)],
    ['top_destinations', ['dst_ip'], sums(once, dst)],
    ['top_pairs', ['src_ip', 'dst_ip'], sums(once, pair)],
    ['top_instances', ['instance_id'], sums(atInstances, (row) => row['instance-id'])],
    ['top_interfaces', ['interface_id'], sums(all, (row) => row['interface-id'])],
    [
      'top_ports',
      ['port'],
      sums(
        once.filter((row) => row.protocol !== '1'),
        (row) => row.port,
      ),
    ],
    [
      'traffic_by_protocol',
      ['protocol_name'],
      sums(once, (row) => ({ 1: 'ICMP', 6: 'TCP', 17: 'UDP' })[row.protocol]!),
    ],
    ['ip_versions', ['ip_version'], sums(once, (row) => (src(row).includes(':') ? 'IPv6' : 'IPv4'))],
    ['admin_port_traffic', ['src_ip', 'dst_ip'], sums(toPorts(21, 23, 135, 139, 161, 445), pair)],
    ['database_traffic', ['src_ip', 'dst_ip'], sums(toPorts(1433, 3306, 5432), pair)],
    ['port_traffic', ['src_ip', 'dst_ip'], sums(toPorts(5432), pair)],
    [
      'address_traffic',
      ['src_ip', 'dst_ip'],
      sums(
        once.filter((row) => [src(row), dst(row)].includes('10.0.10.10')),
        pair,
      ),
    ],
  ])('%s', async (name, keys, expected) => {
    expect(Object.keys(expected).length).toBeGreaterThan(1);
    expect(await answer(name, keys)).toEqual(expected);
  });

  test('network_costs and costs_by_account', async () => {
    const bytes = Object.entries(truthOf(connections).charges).map(([charge, truth]) => [
      charge,
      truth.bytes,
    ]);
    // The planted sweep goes to addresses that no interface has.
    expect(await answer('network_costs', ['charge'])).toEqual({
      ...Object.fromEntries(bytes),
      unknown: 24 * 44,
    });
    expect(await answer('costs_by_account', ['charge'])).toEqual(Object.fromEntries(bytes));
  });

  test('rejected_sources and rejected_destinations', async () => {
    expect(await answer('rejected_sources', ['src_ip'], 'rejects')).toEqual(sums(rejects, src, () => 1));
    expect(await answer('rejected_destinations', ['dst_ip', 'dstport'], 'rejects')).toEqual(
      sums(
        rejects,
        (row) => `${dst(row)} ${row.dstport}`,
        () => 1,
      ),
    );
  });

  test('instance_traffic', async () => {
    const { 'instance-id': id } = atInstances.find((row) => src(row) === '10.0.10.50')!;
    expect(await planted.saved('instance_traffic', ALL_TIME, `'${id}'`)).toEqual([
      {
        peer_ip: '203.0.113.200',
        port: 443,
        protocol_name: 'TCP',
        bytes_sent: 40 * GIB,
        bytes_received: 64 * MIB,
      },
    ]);
  });

  test('tgw_top_routes', async () => {
    const entering = records(synthetic({ kind: 'tgw', rows: 600 })).filter(
      (row) => row['flow-direction'] === 'ingress',
    );
    expect(await answer('tgw_top_routes', ['src_attachment_id'])).toEqual(
      sums(entering, (row) => row['tgw-attachment-id']),
    );
  });
});

test("gateway_endpoint_savings has DynamoDB's total although S3 has more sources than it lists", async () => {
  const header =
    'interface-id instance-id srcaddr dstaddr pkt-srcaddr pkt-dstaddr srcport dstport protocol flow-direction pkt-dst-aws-service bytes start end';
  const throughNat = (host: number, service: string, bytes: number) =>
    [
      `10.0.1.${host} 10.0.0.9 10.0.1.${host} 203.0.113.9 40000 443 6 ingress`,
      `10.0.0.9 203.0.113.9 10.0.0.9 203.0.113.9 ${2000 + host} 443 6 egress`,
    ].map((leg) => `eni-nat - ${leg} ${service} ${bytes} 1740823200 1740823260`);
  const toS3 = Array.from({ length: 60 }, (_, index) => throughNat(10 + index, 'S3', 2 * GIB));
  const lake = testLake(estate);
  await lake.load(fileWith(lines(header, ...toS3.flat(), ...throughNat(99, 'DYNAMODB', GIB))));
  // 120 GiB and 1 GiB at 0.045 USD.
  expect((await lake.saved('gateway_endpoint_savings')).slice(0, 2)).toMatchObject([
    { service: 'S3', usd_of_all_sources: 5.4 },
    { service: 'DYNAMODB', usd_of_all_sources: 0.045 },
  ]);
});

test("a server's late replies are no port scan", async () => {
  const lake = testLake(estate);
  const late = (port: number) => v2Line().replace('49152 443', `443 ${port}`).replace('ACCEPT', 'REJECT');
  await lake.load(fileWith(lines(...Array.from({ length: 40 }, (_, n) => late(50_000 + n)))));
  expect(await lake.saved('port_scans')).toEqual([]);
  expect(await lake.saved('rejected_sources')).toMatchObject([{ ports: 40 }]);
});

describe('transit gateway logs', () => {
  test('a record in the logs of both a transit gateway and its attachment counts once', async () => {
    const lake = testLake(estate);
    const rows = ['TransitGateway', 'TransitGatewayAttachment'].map((type) => `${type} a ingress 1000 5`);
    await lake.load(
      fileWith(lines('resource-type tgw-attachment-id flow-direction bytes packets-lost-no-route', ...rows)),
      { table: 'tgw_flow_logs' },
    );
    expect([await lake.saved('tgw_top_routes'), await lake.saved('tgw_packet_loss')]).toMatchObject([
      [{ bytes: 1000 }],
      [{ packets_lost: 5 }],
    ]);
  });
});

describe('periods', () => {
  // test/engines/every-query does this for all of them.
  test.each(['top_interfaces', 'tgw_top_routes'])('%s reads only the files of its hours', async (name) => {
    const lake = testLake(estate, planted.root);
    const { files } = await lake.run(lake.savedSql(name, hours('2025-12-31T23', '2026-01-01T01')));
    // Twelve files an hour. The lake holds four hours.
    expect(files).toBe(24);
  });

  test('a query that is run again reads as much again', async () => {
    const read = async () => (await planted.run('SELECT sum(bytes) FROM flows')).bytes;
    expect(await read()).toBe(await read());
  });

  test.each([
    ['midnight', '2025-03-14T23', '2025-03-15T01'],
    ['the end of a month', '2025-02-28T23', '2025-03-01T01'],
    ['the end of a year', '2025-12-31T23', '2026-01-01T01'],
  ])('across %s, the first and last second count and their neighbours do not', async (_, from, to) => {
    const lake = testLake(estate);
    const times = [
      seconds(`${from}:00`) - 1,
      seconds(`${from}:00`),
      seconds(`${to}:00`) - 1,
      seconds(`${to}:00`),
    ];
    const at = (time: number, n: number) =>
      v2Line({ end: new Date(time * 1000).toISOString().slice(0, 19), bytes: 10 ** n });
    await lake.load(fileWith(lines(...times.map(at))));
    expect(await lake.run(lake.savedSql('top_interfaces', hours(from, to)))).toMatchObject({
      rows: [{ bytes: 110 }],
      files: 2,
    });
  });

  test('unedited, a query covers the last 24 hours', async () => {
    const lake = testLake(estate);
    const ago = (count: number, bytes: number) =>
      v2Line({ end: new Date(Date.now() - count * 3_600_000).toISOString().slice(0, 19), bytes });
    await lake.load(fileWith(lines(ago(26, 1), ago(23, 10), ago(0, 100))));
    const { sql } = estate.queries.find(({ name }) => name === 'top_interfaces')!;
    expect(await lake.run(sql)).toMatchObject({ rows: [{ bytes: 110 }], files: 2 });
  });
});
