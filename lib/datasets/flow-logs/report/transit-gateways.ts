import { counted, grouped } from '../../../core/words';
import type { Section } from '../../../report/model';
import { amount, bars, label, total } from '../../../report/rows';
import { exhibit, section, type Ask } from '../../../report/section';

const CAUSES = {
  no_route: 'no route',
  blackhole: 'a blackhole route',
  mtu_exceeded: 'a size above the MTU',
  ttl_expired: 'an expired TTL',
};

export function transitGateways(ask: Ask): Promise<Section> {
  return section('Transit gateways', [
    exhibit(ask('tgw_top_routes'), ({ rows }) => ({
      title: 'Busiest routes',
      caption: 'Traffic from one attachment to another, by their IDs.',
      chart: bars(
        'bytes',
        [{ name: 'Traffic', tone: 'main' }],
        rows.map((row) => ({
          x: `${label(row, 'src_attachment_id')} → ${label(row, 'dst_attachment_id')}`.replaceAll(
            'tgw-attach-',
            '',
          ),
          y: amount(row, 'bytes'),
        })),
        6,
      ),
    })),
    exhibit(ask('tgw_packet_loss'), ({ rows, isCut }, first) => {
      const [cause] = Object.entries(CAUSES).toSorted(([a], [b]) => amount(first, b) - amount(first, a));
      return {
        title: 'Dropped packets',
        caption: 'By attachment, destination and cause.',
        isWide: true,
        finding: {
          level: 'check',
          total: total(rows, 'packets_lost'),
          headline: `Transit gateways dropped ${isCut ? 'at least ' : ''}${counted(total(rows, 'packets_lost'), 'packet')}`,
          detail: `The largest loss, ${grouped(amount(first, 'packets_lost'))}, was on the way to ${label(first, 'dst_ip')}, mainly for ${cause?.[1] ?? ''}. Check ${label(first, 'tgw_attachment_id')} and its route table.`,
        },
      };
    }),
  ]);
}
