import type { Table } from '../../lib/assembly/glue-tables';
import { deliveredSections, vpcSections } from '../../lib/datasets/flow-logs/report';
import { findingsOf } from '../../lib/report/findings';
import { reportJson } from '../../lib/report/json';
import type { Report, Row } from '../../lib/report/model';
import type { Reader } from '../../lib/report/reader';

/** What a table's saved queries answer, by their names. */
type Answers = Record<string, Row[]>;

const logged = (minutes: number): Answers => ({
  logged_hours: [
    {
      dt: '2025-03-01',
      hour: '10',
      first_seen: '2025-03-01 10:00:00',
      last_seen: `2025-03-01 10:${minutes}:00`,
    },
  ],
});

/** Half an hour, of which a month has 1,460. */
const HALF_AN_HOUR = logged(30);

async function findingsIn(...tables: Answers[]) {
  const sections = tables.flatMap((answers, index) =>
    vpcSections(async (name) => {
      const rows = { ...HALF_AN_HOUR, ...answers }[name];
      const about = { id: `${index}.${name}`, savedAs: name, sql: '', hasPeriod: true, isCut: false };
      return rows && { ...about, columns: Object.keys(rows[0]), rows };
    }),
  );
  return findingsOf(await Promise.all(sections));
}

const matching = async (headline: RegExp, ...tables: Answers[]) =>
  (await findingsIn(...tables)).filter((finding) => headline.test(finding.headline));

const billed = (charge: string, usd: number): Answers => ({
  network_costs: [{ charge, bytes: 1000, estimated_usd: usd }],
});

describe.each([
  ['cross_region', 'costs_by_pair', 'example_ip', /^Other regions/],
  ['public_address', 'costs_by_pair', 'example_ip', /^Public addresses/],
  ['transit_gateway_processing', 'costs_by_pair', 'example_ip', /^Transit gateways/],
  ['cross_zone', 'cross_zone_traffic', 'src_ip', /^Traffic between zones/],
  ['nat_processing', 'nat_gateway_usage', 'source_ip', /^NAT gateways/],
  ['nat_processing', 'gateway_endpoint_savings', 'source_ip', /^A gateway endpoint/],
  ['internet_egress', 'internet_egress', 'src_ip', /^Traffic to the internet/],
])('the finding about %s from %s', (charge, query, column, headline) => {
  const table = (usd: number, names: Record<string, string>): Answers => ({
    ...billed(charge, usd),
    [query]: Object.entries(names).map(([address, name]) => ({
      [column]: address,
      charge,
      name,
      src_name: name,
      service: 'S3',
      bytes: 100,
      usd_of_all_sources: usd,
    })),
  });
  const named = table(1, { '10.0.0.4': 'checkout' });

  test('stands once, with its name, if another table names and ranks the same hosts differently', async () => {
    const unnamed = table(1.02, { '10.0.0.5': 'i-b', '10.0.0.4': 'i-a' });
    expect(await matching(headline, named, unnamed)).toMatchObject([
      {
        headline: expect.stringContaining('$1,460'),
        detail: expect.stringContaining('checkout'),
        evidence: [{ id: expect.stringMatching(/^0/) }, { id: expect.stringMatching(/^1/) }],
      },
    ]);
  });

  test('is that of the table that logs more', async () => {
    const wider = table(5, { '10.9.0.4': 'i-c', '10.0.0.4': 'i-a' });
    expect(await matching(headline, named, wider)).toMatchObject([
      {
        headline: expect.stringContaining('$7,300'),
        evidence: [{ id: expect.stringMatching(/^1/) }, { id: expect.stringMatching(/^0/) }],
      },
    ]);
  });

  test('stands for each of two networks, even if their hosts have one name', async () => {
    expect(await matching(headline, named, table(1, { '10.9.0.4': 'checkout' }))).toHaveLength(2);
  });
});

const unknown = (unknown_cause: string): Answers => ({
  network_costs: [{ charge: 'unknown', bytes: 1000, unknown_cause }],
});
const column = (query: string, name: string, ...cells: string[]): Answers => ({
  [query]: cells.map((cell) => ({ [name]: cell, monthly_usd: 33 })),
});

test.each([
  ['are not all known', unknown('No zone. See a.b.'), unknown('It crosses. Turn it on. No zone. See a.b.')],
  [
    'have gaps',
    column('logging_gaps', 'interface_id', 'eni-a', 'eni-b'),
    column('logging_gaps', 'interface_id', 'eni-b', 'eni-a'),
  ],
  [
    'fully checked',
    column('missing_fields', 'field', 'tcp-flags'),
    column('missing_fields', 'field', 'az-id', 'tcp-flags'),
  ],
  ['idle gateways', column('idle_gateways', 'id', 'nat-b'), column('idle_gateways', 'id', 'nat-a', 'nat-b')],
  ['says little', { ...billed('cross_zone', 1), ...logged(20) }, billed('cross_zone', 1)],
])('"%s" stands once for two tables that differ a little', async (words, first, second) => {
  expect(await matching(new RegExp(words), first, second)).toMatchObject([{ evidence: [{}, {}] }]);
});

test('a scanner stands once, and is not hidden by another', async () => {
  const scans = (...addresses: string[]) => column('port_scans', 'src_ip', ...addresses);
  const findings = await findingsIn(scans('192.0.2.1'), scans('192.0.2.1'), scans('192.0.2.2', '192.0.2.1'));
  expect(findings.map(({ headline }) => headline.split(' ')[0])).toEqual(['192.0.2.1', '192.0.2.2']);
});

describe('gateway endpoints', () => {
  const source = (source_ip: string, service: string, bytes: number, usd_of_all_sources: number): Row => ({
    source_ip,
    service,
    bytes,
    bytes_of_all_sources: 1000,
    usd_of_all_sources,
  });
  const withDynamoDb = (usd: number) =>
    findingsIn({
      gateway_endpoint_savings: [
        source('10.0.0.4', 'S3', 600, 0.5),
        source('10.0.0.6', 'DYNAMODB', 500, usd),
        source('10.0.0.5', 'S3', 400, 0.5),
      ],
    });

  test('each service is listed, and counts once in the sum', async () => {
    const findings = await withDynamoDb(0.1);
    expect(findings).toMatchObject([
      {
        headline: 'Gateway endpoints for S3 and DynamoDB would save about $876 a month',
        detail: expect.stringMatching(
          /^10.0.0.4 .* S3 through NAT: \$438\. 10.0.0.6 .* DynamoDB through NAT: \$73\./,
        ),
        savings: [
          { change: 'Add a gateway endpoint for S3', monthlyUsd: 730 },
          { change: 'Add a gateway endpoint for DynamoDB', monthlyUsd: 146 },
        ],
      },
    ]);
    const report = { findings, sections: [], period: {} } as unknown as Report;
    expect(JSON.parse(reportJson(report)).findings).toMatchObject([{ monthly_saving_usd: 876 }]);
  });

  test('a service that costs less than a dollar a month is left out', async () => {
    expect(await withDynamoDb(0.0001)).toMatchObject([
      { headline: 'A gateway endpoint for S3 would save about $730 a month', savings: [{ monthlyUsd: 730 }] },
    ]);
  });
});

test("a transit gateway's losses stand once for two tables, and apart from another gateway's", async () => {
  const sectionsOf = (prefix: string, ...attachments: string[]) => {
    const rows = attachments.map((id) => ({ tgw_attachment_id: id, dst_ip: '10.1.0.1', packets_lost: 5 }));
    const saved = async (_: Table, id: string) =>
      id.endsWith('tgw_packet_loss') ? { id, sql: '', columns: Object.keys(rows[0]), rows } : undefined;
    return deliveredSections({ saved } as unknown as Reader, { name: `${prefix}tgw_flow_logs` } as Table);
  };
  const sections = [sectionsOf('a_', 'x', 'y'), sectionsOf('b_', 'y', 'x'), sectionsOf('c_', 'z')];
  const findings = findingsOf(await Promise.all(sections.flat()));

  expect(findings.map(({ evidence }) => evidence.map(({ id }) => id))).toEqual([
    ['a_tgw_packet_loss', 'b_tgw_packet_loss'],
    ['c_tgw_packet_loss'],
  ]);
});
