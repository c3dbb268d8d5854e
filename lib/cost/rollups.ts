import type { Estate } from '../assembly/estate';
import { resourcesOfType } from '../assembly/resources';
import { rollupsOf } from '../assembly/rollups';
import { object } from '../core/json';
import { DAILY_SCAN_LIMITS, RUN_MINUTES } from '../core/rollups';
import { fixed, usage, type Part } from './lines';
import { DAYS, GIB, HOURS, TIB, billedByAthena, type Prices } from './prices';
import { ASSUMED, trafficOf, type Volumes } from './volumes';

const RUNS = (HOURS * 60) / RUN_MINUTES;

/**
 * How often each stored byte of logs is scanned. An hour is worked out about ten times, at first while it is still short, and
 * each time with its neighbours. With a folder for each day, every run scans what there is of that day three times,
 * and all of the day before once.
 */
const SCANS = { hourly: 20, daily: ((3 / 2 + 1) * 24 * 60) / RUN_MINUTES };

/** Of a function with 1 GB: for a run with nothing to do, and for one that waits for Athena. */
const RUN_SECONDS = { idle: 2, busy: 20 };

/** The listings and writes of one run, and how large a rollup is against its logs. */
const REQUESTS_PER_RUN = 10;
const SHARE_OF_LOGS = 0.1;

export function rollupParts(estate: Estate, volumes: Volumes, prices: Prices): Part[] {
  const [limit = Infinity] = resourcesOfType(estate.stacks, 'AWS::Athena::WorkGroup').map(({ properties }) =>
    Number(object(properties.WorkGroupConfiguration).BytesScannedCutoffPerQuery),
  );
  return rollupsOf(estate).map(({ table, source, retentionDays = Infinity }) => {
    const { storedGb } = trafficOf(volumes.tables?.[source.name]);
    const isHourly = source.partitionKeys.some(({ name }) => name === 'hour');
    const wanted = storedGb * GIB * SCANS[isHourly ? 'hourly' : 'daily'];
    const allowed = isHourly ? Infinity : DAILY_SCAN_LIMITS * limit * DAYS;
    const busyRuns = storedGb > 0 ? RUNS : 0;
    const scanned = busyRuns * billedByAthena(Math.min(wanted, allowed) / RUNS);
    const months = Math.min(volumes.months ?? ASSUMED.months, retentionDays / DAYS);
    return {
      name: table.name,
      lines: [
        ...fixed('Lambda time', RUNS * RUN_SECONDS.idle, 'GB-seconds', prices.lambdaArmPerGbSecond),
        ...fixed('S3 requests', (RUNS * REQUESTS_PER_RUN) / 1000, 'thousand', prices.s3Per1000Puts),
        ...fixed('Metrics', 2, 'metrics', prices.customMetricPerMonth),
        ...usage(
          'Lambda time waiting for Athena',
          busyRuns * RUN_SECONDS.busy,
          'GB-seconds',
          prices.lambdaArmPerGbSecond,
        ),
        ...usage('Athena', scanned / TIB, 'TB', prices.athenaPerTb),
        ...usage('S3 Standard', storedGb * SHARE_OF_LOGS * months, 'GB', prices.s3StandardPerGbMonth),
      ],
      savings: [],
      notes: [
        ...(isHourly
          ? []
          : [
              'With a folder for each day, every run scans that day and the one before. Hourly folders need about a twentieth of that.',
            ]),
        ...(wanted > allowed
          ? ['The scan limit holds the runs back, so the present day is more than 15 minutes behind.']
          : []),
      ],
    };
  });
}
