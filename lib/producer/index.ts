// `flowlake/producer`: for applications that send rows. It does not load the CDK.
export { Producer, UnsentRowsError, type InputRow, type ProducerOptions } from './producer';
export { defineStream, type RowOf, type StreamDefinition } from '../datasets/streams/definition';
export type { Columns } from '../schema/row-type';
export { presets } from '../datasets/presets';
