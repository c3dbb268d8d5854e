// Each construct twice in one stack, on a bucket, a key, a VPC and streams that the app made itself.
import { App, Stack, TimeZone } from 'aws-cdk-lib';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { Stream } from 'aws-cdk-lib/aws-kinesis';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import {
  BeanstalkOffHours,
  FlightAnalytics,
  FlowLogSource,
  FlowLogs,
  Lake,
  LakeDashboard,
  SparkOnEks,
  StreamPipeline,
  VentilatorAlerts,
  presets,
} from '../lib';

const app = new App();
const stack = new Stack(app, 'Teams');
const encryptionKey = new Key(stack, 'Key', { enableKeyRotation: true });
const bucket = new Bucket(stack, 'Bucket', { encryptionKey, enforceSSL: true });
const vpc = new Vpc(stack, 'Vpc', { maxAzs: 2, natGateways: 1 });

for (const [name, digit] of Object.entries({ red: '1', blue: '2' })) {
  const lake = new Lake(stack, `${name}Lake`, { name, bucket, prefix: `${name}/`, encryptionKey });
  new FlowLogs(stack, `${name}Logs`, { lake, sources: [`vpc-${digit.repeat(17)}`] });
  new FlowLogSource(stack, `${name}Source`, {
    bucket,
    prefix: lake.prefix,
    sources: [`subnet-${digit.repeat(17)}`],
  });
  const pipeline = new StreamPipeline(stack, `${name}Readings`, {
    lake,
    stream: presets.ventilators(),
    source: new Stream(stack, `${name}Stream`),
  });
  new VentilatorAlerts(stack, `${name}Alerts`, { pipeline });
  const eks = new SparkOnEks(stack, `${name}Spark`, { lake, vpc });
  const flights = new FlightAnalytics(stack, `${name}Flights`, { lake, eks });
  const offHours = new BeanstalkOffHours(stack, `${name}OffHours`, {
    timeZone: TimeZone.EUROPE_BERLIN,
    environments: { [`${name}-staging`]: { mode: 'scale-down' } },
  });
  new LakeDashboard(stack, `${name}Dashboard`, { lake, pipelines: [pipeline, eks, flights, offHours] });
}

app.synth();
