import type { StreamPipeline } from '../constructs/streams/stream-pipeline';
import type { AlbLogs } from './alb-logs/construct';
import type { CloudTrailLogs } from './cloudtrail/construct';
import type { FlightAnalytics } from './flights/construct/flight-analytics';
import type { FlowLogs } from './flow-logs/construct/flow-logs';
import type { ResolverLogs } from './resolver-logs/construct';
import type { VentilatorAlerts } from './ventilators/construct/ventilator-alerts';

/** The datasets' part of what `addEstate` returns. */
export interface DatasetConstructs {
  /** From the section `flowLogs`. */
  readonly flowLogs?: FlowLogs;
  /** From the section `resolverLogs`. */
  readonly resolverLogs?: ResolverLogs;
  /** From the section `albLogs`. */
  readonly albLogs?: AlbLogs;
  /** From the section `cloudTrail`. */
  readonly cloudTrail?: CloudTrailLogs;
  /** By the name of the table. */
  readonly streams: Readonly<Partial<Record<string, StreamPipeline>>>;
  /** By the name of the stream that they watch. */
  readonly alerts: Readonly<Partial<Record<string, VentilatorAlerts>>>;
  /** From the section `flights`. */
  readonly flights?: FlightAnalytics;
}
