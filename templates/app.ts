import { App } from 'aws-cdk-lib';
import { addEstate } from 'flowlake';

const app = new App();

// The stacks that flowlake.config.json describes. It returns their constructs for your own stacks to use, as in:
//   const { lake, streams } = addEstate(app);
//   lake?.grantQuery(analysts);
//   streams.orders?.grantWrite(checkout);
// The command line sees pipelines that you add here only with `--assembly cdk.out`.
addEstate(app);
