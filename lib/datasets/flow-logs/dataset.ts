import { requireStream } from '../../assembly/estate';
import { transformOf } from '../../assembly/stream-deliveries';
import { STAND_IN } from '../../assembly/templates';
import { counted } from '../../core/words';
import { optionValue, type ReaderOption } from '../../input/job';
import { asking } from '../../report/section';
import type { Dataset, FileKind, StreamKind } from '../dataset';
import { compareLogging } from './changes';
import { FLOW_LOGS_SECTION, presetSettings } from './config';
import { checkFlowLogContracts } from './contract';
import { STREAMED_TRAITS, deliveredCost } from './cost';
import { deliveryFor, flowLogsInto } from './deliveries';
import { ADVICE, flowLogChecks } from './doctor';
import { adopt } from './existing/adopt';
import { DEMO, explainNoRows, explainSql } from './hints';
import { checkInventoryContracts, inventoryKind } from './inventory/kind';
import { originOf } from './layout';
import { loggedFieldsOf } from './log-format';
import { FlowLogLoader } from './reader/loader';
import { flowLogRecords } from './reader/stream-records';
import { deliveredSections, vpcSections } from './report';
import { STARTER, explainSample } from './starter';
import { syntheticFlowLog } from './synthetic';
import { DELIVERED_KIND, STREAMED_KIND } from './table';

const FIELDS_OPTION: ReaderOption = {
  name: 'fields',
  value: 'names',
  description: 'the log format of files without a header, separated by commas or spaces',
  isFor: 'flow logs',
};

/** Flow logs that AWS writes to S3. */
const delivered: FileKind = {
  type: 'files',
  name: DELIVERED_KIND,
  options: [FIELDS_OPTION],
  reader: (duckdb, estate, table, options) =>
    new FlowLogLoader(duckdb, estate, table, optionValue(FIELDS_OPTION, options)),
  synthetic: (estate, table, options) => syntheticFlowLog({ ...deliveryFor(estate, table), ...options }),
  report: deliveredSections,
  producer(estate, table) {
    const sources = flowLogsInto(estate, table).length;
    return {
      service: deliveryFor(estate, table).kind === 'tgw' ? 'Transit gateway logs' : 'VPC flow logs',
      detail: sources > 0 ? counted(sources, 'source') : 'No source in this app',
    };
  },
  serviceChecks: flowLogChecks,
  delivery: {
    // AWS publishes every five minutes, about ten minutes late, what it has gathered for up to ten.
    seconds: 30 * 60,
    sources: flowLogsInto,
    hasRemoteSources: true,
    cost: deliveredCost,
    timeInName: (key) => originOf(key).time,
    advice: ADVICE,
  },
};

/** VPC flow logs that go through Firehose. */
const streamed: StreamKind = {
  type: 'stream',
  name: STREAMED_KIND,
  preset: { settings: presetSettings.shape },
  options: [FIELDS_OPTION],
  reader: (job, rules, options) =>
    flowLogRecords(job, loggedFieldsOf(rules), optionValue(FIELDS_OPTION, options)),
  synthetic(estate, table, options) {
    const fields = loggedFieldsOf(transformOf(requireStream(estate, table)).rules);
    return syntheticFlowLog({ kind: 'vpc', fields, ...STAND_IN, ...options });
  },
  report: (reader, table) => vpcSections(asking(reader, table)),
  producer(estate, table) {
    const sources = flowLogsInto(estate, table).length;
    return sources > 0 ? { service: 'VPC flow logs', detail: counted(sources, 'source') } : undefined;
  },
  serviceChecks: flowLogChecks,
  traits: STREAMED_TRAITS,
};

/** VPC and transit gateway flow logs. */
export const flowLogs: Dataset = {
  name: 'flow-logs',
  section: FLOW_LOGS_SECTION,
  kinds: [delivered, streamed, inventoryKind],
  contract: (estate) => [...checkFlowLogContracts(estate), ...checkInventoryContracts(estate)],
  changes: compareLogging,
  explainNoRows,
  explainSql,
  adopt,
  starter: STARTER,
  explainSample,
  demo: DEMO,
};
