import type { Estate, SavedQuery } from '../../assembly/estate';
import { wordsOf } from '../../core/sql-text';
import type { Dataset, SavedRows } from '../dataset';
import { COMPATIBLE, OLDER_NAMES, PARTITION_NAMES } from './compatible-view';
import { TABLE_NAMES } from './table';
import { VIEW_NAMES } from './view';

export const DEMO: Dataset['demo'] = {
  questions: {
    top_talkers: 'Who sends the most?',
    port_scans: 'Is anyone scanning us?',
    open_to_internet: 'What has the internet been let into?',
    network_costs: 'What does the traffic cost?',
    nat_gateway_usage: 'Who runs up the NAT gateway bill?',
    gateway_endpoint_savings: 'How much of that would a gateway endpoint make free?',
    cross_zone_traffic: 'What crosses Availability Zones?',
    tgw_packet_loss: 'Is the transit gateway dropping packets?',
  },
  rows: ({ name }) => (name.endsWith(TABLE_NAMES.vpc) ? 50_000 : undefined),
  exampleQuery({ views }, date) {
    if (!views.some(({ name }) => name === VIEW_NAMES.vpc)) return undefined;
    const [year = '', month = '', day = ''] = date.split('-');
    return `SELECT protocol_name, count(*) AS records FROM flows WHERE year = '${year}' AND month = '${month}' AND day = '${day}' GROUP BY 1`;
  },
};

/** The saved queries that pass over traffic whose path or fields the logs do not tell. */
const INCOMPLETE =
  /^(.*)(nat_gateway_usage|gateway_endpoint_savings|internet_egress|cross_zone_traffic|open_to_internet|instance_traffic)$/;

export async function explainNoRows({ name }: SavedQuery, rowsOf: SavedRows | undefined): Promise<string[]> {
  const [, prefix = '', query = ''] = INCOMPLETE.exec(name) ?? [];
  if (query === '') return [];
  if (rowsOf === undefined)
    return [
      `It passes over records that lack fields or pass an unknown forwarder. To see if there are any: --saved ${prefix}missing_fields, and --saved ${prefix}network_costs`,
    ];
  const lacking = (await rowsOf(`${prefix}missing_fields`))
    .filter((row) => String(row.needed_by).split(' ').includes(query))
    .map(({ field }) => String(field));
  const isAboutCharges = !['open_to_internet', 'instance_traffic'].includes(query);
  const charges = isAboutCharges ? await rowsOf(`${prefix}network_costs`) : [];
  const unknown = charges.find(({ charge }) => charge === 'unknown');
  return [
    ...(lacking.length > 0
      ? [
          `It may pass over records without ${lacking.join(' or ')}. To count them: --saved ${prefix}missing_fields`,
        ]
      : []),
    ...(unknown
      ? [`It passes over traffic whose charges are unknown. ${String(unknown.unknown_cause)}`]
      : []),
  ];
}

/** For SQL that expects other columns of the table of VPC flow logs, as that from AWS's guides does. */
export function explainSql({ tables, views }: Estate, sql: string): string | undefined {
  const words = wordsOf(sql);
  const numbered = tables.find(({ name, resource }) => resource.metadata?.formats && words.includes(name));
  if (numbered && !words.some((word) => word.startsWith('value_')))
    return `${numbered.name} has several formats, so its columns are numbered. Query the view ${numbered.name}_by_name, or flows.`;
  if (
    words.some((word) => word.endsWith(COMPATIBLE)) &&
    /\bdate"?\s*([<>=!]+|between|in\s*\()\s*'/i.test(sql)
  )
    return "The column date is a date and not text. Compare it with DATE '2025-03-01'.";
  const published = [...Object.keys(OLDER_NAMES), ...PARTITION_NAMES.map(({ name }) => name)];
  const isPublished =
    words.some((word) => word !== 'day' && published.includes(word)) || /'\d{4}\/\d\d/.test(sql);
  const view = views.find(({ name }) => {
    const table = name.replace(COMPATIBLE, TABLE_NAMES.vpc);
    return name.endsWith(COMPATIBLE) && words.includes(table) && !words.includes(name);
  });
  return isPublished && view
    ? `For a query from AWS's guides, change the table's name to ${view.name}. It has date, day, date_partition and the older column names as they spell them.`
    : undefined;
}
