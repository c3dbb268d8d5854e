// An application that sends orders. In a project of your own, import from 'flowlake/producer'.
import { Producer, type InputRow } from '../../lib/producer';
import { orders } from './stream';

const producer = new Producer({ stream: orders, to: { kinesis: process.env.ORDERS_STREAM ?? '' } });

export async function placed(order: InputRow<typeof orders>): Promise<void> {
  await producer.send([{ at: new Date(), ...order }]);
}
