// The baseline for synth: one pipeline of stock L2s, as the CDK's own guides would have it.
import { App, Duration, Size, Stack } from 'aws-cdk-lib';
import { FlowLogDestination, FlowLogFileFormat, Vpc } from 'aws-cdk-lib/aws-ec2';
import * as glue from 'aws-cdk-lib/aws-glue';
import { Stream } from 'aws-cdk-lib/aws-kinesis';
import * as firehose from 'aws-cdk-lib/aws-kinesisfirehose';
import { Code, Function, Runtime } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';

const app = new App();
const stack = new Stack(app, 'Stock');
const bucket = new Bucket(stack, 'Data');
new Vpc(stack, 'Vpc', { maxAzs: 1, natGateways: 0 }).addFlowLog('Log', {
  destination: FlowLogDestination.toS3(bucket, 'flows/', { fileFormat: FlowLogFileFormat.PARQUET }),
});

const database = new glue.Database(stack, 'Database');
const [, events] = ['flows', 'events'].map(
  (name) =>
    new glue.S3Table(stack, name, {
      database,
      storage: glue.S3TableStorage.fromBucket(bucket),
      s3Prefix: `${name}/`,
      dataFormat: glue.DataFormat.PARQUET,
      columns: [{ name: 'id', type: glue.Schema.STRING }],
    }),
);
const transform = new Function(stack, 'Transform', {
  runtime: Runtime.NODEJS_24_X,
  handler: 'index.handler',
  code: Code.fromInline('exports.handler = async (event) => event;'),
  timeout: Duration.minutes(1),
});
new firehose.DeliveryStream(stack, 'Delivery', {
  source: new firehose.KinesisStreamSource(new Stream(stack, 'Source')),
  destination: new firehose.S3Bucket(bucket, {
    dataOutputPrefix: 'events/',
    bufferingSize: Size.mebibytes(64),
    processors: [new firehose.LambdaFunctionProcessor(transform)],
    dataFormatConversion: {
      schemaConfiguration: firehose.SchemaConfiguration.fromCfnTable(
        events.node.defaultChild as glue.CfnTable,
      ),
      inputFormat: firehose.InputFormat.OPENX_JSON,
      outputFormat: firehose.OutputFormat.PARQUET,
    },
  }),
});
app.synth();
