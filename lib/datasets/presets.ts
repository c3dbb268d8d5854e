import { connectAgentEvents, connectContactRecords } from './connect/presets';
import { flowLogStream } from './flow-logs/preset';
import { ventilators } from './ventilators/preset';

/** Ready-made streams, with views and saved queries. Each takes a name for its table. */
export const presets = {
  /** Readings of ventilators. */
  ventilators,
  /** Amazon Connect's agent events. */
  connectAgentEvents,
  /** Amazon Connect's contact records. */
  connectContactRecords,
  /** VPC flow logs that come through a stream. */
  flowLogs: flowLogStream,
} as const;
