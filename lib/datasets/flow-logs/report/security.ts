import { byteSize, counted, grouped } from '../../../core/words';
import type { Answer, Exhibit, Row, Section } from '../../../report/model';
import { amount, bars, label, others } from '../../../report/rows';
import { exhibit, section, type Ask } from '../../../report/section';
import { hostName } from './names';
import type { OpenedBy } from './opened-by';

/** More than the packets that open and close a connection. */
const MIN_SESSION_BYTES = 500;

/** The rows of `ssh_rdp_traffic` for sessions from the internet. Its other rows are mostly the internet's noise. */
function sessionsFromInternet(answer: Answer | undefined): Answer | undefined {
  const isSession = (row: Row): boolean =>
    row.is_from_internet === 'true' &&
    amount(row, 'accepted_flows') > 0 &&
    amount(row, 'bytes') + amount(row, 'bytes_returned') > MIN_SESSION_BYTES;
  return answer && { ...answer, rows: answer.rows.filter(isSession) };
}

export function security(ask: Ask, openedBy?: OpenedBy): Promise<Section> {
  return section('Rejects and scans', [
    exhibit(ask('rejected_sources'), ({ rows }) => ({
      title: 'Rejected sources',
      caption: 'The addresses with the most records of rejected traffic.',
      chart: bars(
        'count',
        [{ name: 'Rejects', tone: 'third' }],
        rows.map((row) => ({ x: label(row, 'src_ip'), y: amount(row, 'rejects') })),
        6,
      ),
    })),
    exhibit(ask('rejected_destinations'), ({ rows }) => ({
      title: 'Rejected destinations',
      caption: 'The addresses and ports that it was meant for.',
      chart: bars(
        'count',
        [{ name: 'Rejects', tone: 'third' }],
        rows.map((row) => ({
          x: `${label(row, 'dst_ip')} · ${label(row, 'protocol_name')} ${label(row, 'dstport')}`,
          y: amount(row, 'rejects'),
        })),
        6,
      ),
    })),
    exhibit(ask('port_scans'), (answer, first) => ({
      title: 'Port scans',
      caption: 'Sources that probed many ports.',
      isWide: true,
      finding: {
        level: 'check',
        headline: `${label(first, 'src_ip')} scanned ${grouped(amount(first, 'ports'))} ports`,
        detail: `It probed ${counted(amount(first, 'hosts'), 'host')}, last at ${label(first, 'last_seen').slice(0, 16)} UTC. If the scanner is not yours, deny it in a network ACL.${others(answer, 'scanner')}`,
      },
    })),
    exhibit(ask('port_sweeps'), (answer, first) => ({
      title: 'Port sweeps',
      caption: 'Sources that probed one port on many hosts.',
      isWide: true,
      finding: {
        level: 'check',
        headline: `${hostName(first, 'src_ip', 'name')} ${first.dstport === null ? 'pinged' : `swept port ${label(first, 'dstport')} on`} ${counted(amount(first, 'hosts'), 'host')}`,
        detail: `It was last seen at ${label(first, 'last_seen').slice(0, 16)} UTC. If it is a host of yours and no scanner, isolate it.${others(answer, 'sweep')}`,
      },
    })),
    exhibit(ask('ssh_rdp_traffic').then(sessionsFromInternet), (answer, first) => ({
      title: 'SSH and RDP from the internet',
      caption: 'Sessions that were let in and went past the handshake.',
      isWide: true,
      finding: {
        level: 'act',
        headline: `${label(first, 'src_ip')} was let into ${label(first, 'service')} on ${hostName(first, 'dst_ip', 'dst_name')}`,
        detail: `It sent ${byteSize(amount(first, 'bytes'))} and received ${byteSize(amount(first, 'bytes_returned'))}. Flow logs do not show whether it logged in: read the host's own log.${others(answer, 'session')}`,
      },
    })),
    openPorts(ask, openedBy),
  ]);
}

async function openPorts(ask: Ask, openedBy?: OpenedBy): Promise<Exhibit | undefined> {
  const [openPort] = (await ask('open_to_internet'))?.rows ?? [];
  const opening = (openPort && (await openedBy?.(openPort))) ?? '';
  return exhibit(ask('open_to_internet'), (answer, first) => ({
    title: 'Open to the internet',
    caption: 'Ports other than 80 and 443 that answered a connection from a public address.',
    isWide: true,
    finding: {
      level: 'act',
      headline: `Port ${label(first, 'dstport')} of ${hostName(first, 'dst_ip', 'name')} is open to the internet`,
      detail: `${label(first, first.instance_id ? 'instance_id' : 'interface_id')} answered ${counted(amount(first, 'sources'), 'public source')}.${opening} Unless that is meant, close the port in its security group.${others(answer, 'open port')}`,
    },
  }));
}
