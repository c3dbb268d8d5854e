import { CfnOutput, Stack, type StackProps } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { Config } from '../config/schema';
import type { SparkOnEks } from '../constructs/eks/spark-on-eks';
import { FlightAnalytics } from '../constructs/flights/flight-analytics';
import type { Lake } from '../constructs/lake';
import { TABLE_NAMES } from '../datasets/flow-logs/table';

export class FlightsStack extends Stack {
  readonly analytics: FlightAnalytics;

  constructor(
    scope: Construct,
    id: string,
    lake: Lake,
    { flights = {}, flowLogs, streams = {} }: Config,
    { eks, ...props }: StackProps & { readonly eks?: SparkOnEks },
  ) {
    super(scope, id, { description: 'flowlake: flights, weather, their Spark jobs and Redshift', ...props });
    const reports = {
      // A text table has only the fields that are logged, and the views need more.
      flowLogs: flowLogs && flowLogs.fileFormat !== 'plain-text' ? TABLE_NAMES.vpc : undefined,
      agentEvents: Object.keys(streams).find((name) => streams[name]?.preset === 'connect-agent-events'),
    };
    this.analytics = new FlightAnalytics(this, 'Flights', {
      ...flights,
      lake,
      eks: flights.runtime === 'eks' ? eks : undefined,
      redshift: flights.redshift && { ...flights.redshift, reports },
    });
    const { stateMachine, redshiftWorkgroup } = this.analytics;
    new CfnOutput(this, 'Workflow', {
      value: stateMachine.stateMachineArn,
      description: 'Load flights, and then start this, or: flowlake run flights --aws',
    });
    if (redshiftWorkgroup)
      new CfnOutput(this, 'RedshiftWorkgroup', {
        value: redshiftWorkgroup.ref,
        description: 'Open its database "lake" in the Redshift query editor',
      });
  }
}
