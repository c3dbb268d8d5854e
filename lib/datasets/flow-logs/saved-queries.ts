import { join } from 'node:path';
import { periodPart, periodParts, withDaysBefore } from '../../core/period';
import { qualified } from '../../core/quoting';
import { fillSql, queriesIn, readSql } from '../../core/sql-files';
import type { QueryDefinition, TableDefinition } from '../../core/table';
import { WINDOW_SQL } from '../../core/window';
import type { Prices } from '../../cost/prices';
import type { LoggedFlows } from './table';
import { openerParts } from './traffic/counting';
import { priceParts, type TrafficSources } from './traffic/view';
import { VIEW_NAMES } from './view';

/** The names of the view `traffic`, and of the inventory's table and view, where the flow logs have those. */
export interface Model {
  readonly traffic: string;
  readonly inventory?: TrafficSources['inventory'];
  /** Whether `traffic` reads rollups. */
  readonly isStored?: boolean;
  /** Whether it has domains. */
  readonly hasDomains?: boolean;
}

/** The saved queries whose fields are logged. */
export function flowLogQueries(
  { kind, database, namePrefix, fields }: LoggedFlows,
  table: Pick<TableDefinition, 'partitionKeys'>,
  prices: Prices,
  model?: Model,
): QueryDefinition[] {
  const part = (name: string): string => readSql(join(__dirname, 'sql', `${name}.sql`));
  const period = periodParts(table);
  const traffic = qualified(database, model?.traffic ?? '');
  // Glue narrows the stored partitions by dt, and so does the join with DNS logs.
  const byDay = periodParts({ partitionKeys: [{ name: 'dt' }, { name: 'hour' }] });
  const withDays = { ...period, period: `${period.period ?? ''}\nAND ${periodPart('period-days')}` };
  const ofLive = model?.hasDomains ? withDays : period;
  const ofTraffic = model?.isStored ? byDay : ofLive;
  const parts = {
    ...period,
    ...priceParts(prices),
    ...openerParts(),
    view: qualified(database, namePrefix + VIEW_NAMES[kind]),
    traffic,
    recent_traffic: fillSql(periodPart('recent'), { ...ofTraffic, view: traffic }),
    with_week_before: withDaysBefore(ofTraffic, 7),
    traffic_period: fillSql('{{period}}', ofTraffic),
    week_before: withDaysBefore(ofTraffic, 7).replaceAll(
      WINDOW_SQL.to,
      `(${WINDOW_SQL.to}) - INTERVAL '7' DAY`,
    ),
    with_month_before: withDaysBefore(ofTraffic, 30),
    inventory: qualified(database, model?.inventory?.table ?? ''),
    addresses: qualified(database, model?.inventory?.addresses ?? ''),
    port_report: part('port-report'),
    charged: part('charged'),
    each_charge: part('each-charge'),
    present_addresses: part('present-addresses'),
  };
  const present = [
    ...fields,
    ...(model?.inventory ? ['inventory'] : []),
    ...(model?.isStored ? ['rollups'] : []),
    ...(model?.hasDomains ? ['domains'] : []),
  ];
  const has = (need: string): boolean => present.includes(need);
  return queriesIn(join(__dirname, 'sql', 'queries', kind), namePrefix, parts, has);
}
