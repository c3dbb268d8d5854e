import { counted } from '../core/words';
import { markup, type Markup } from './markup';
import type { Answer, Chart, Figure, Network } from './model';
import type { Cell } from './units';

/** Numbers that name something, and so take no thousands separator. */
const NAMING = /(port|id)$/;

const AMOUNT = new Intl.NumberFormat('en-US', { maximumFractionDigits: 4 });

export function figureMarkup(figure: Figure, fillsRow: boolean): Markup {
  const { title, caption, answer, isWide } = figure;
  const { id, savedAs, sql, rows, isCut } = answer;
  const drawing = drawingOf(figure);
  return markup`<figure id="${id}" class="card${(isWide === true || fillsRow) && ' wide'}" tabindex="-1">
<figcaption><h3>${title}</h3><p>${caption}</p></figcaption>
${drawing ?? table(title, answer)}
<div class="more">
${drawing && markup`<details class="rows"><summary>Data: ${isCut && 'the first '}${counted(rows.length, 'row')}</summary>${table(title, answer)}</details>`}
<details class="sql"><summary>SQL${savedAs !== undefined && markup`: saved query <code>${savedAs}</code>`}</summary>
<pre tabindex="0" role="group" aria-label="SQL of ${title}"><code>${sql}</code></pre></details>
</div>
</figure>`;
}

function drawingOf({ title, caption, answer, chart, network }: Figure): Markup | undefined {
  if (network) return networkMarkup(network, answer.id);
  return chart && chart.points.length > 0 ? chartMarkup(chart, `${title}. ${caption}`) : undefined;
}

function networkMarkup(network: Network, id: string): Markup {
  return markup`<div class="network" data-network="${JSON.stringify(network)}">
<div class="units" role="radiogroup" aria-label="Measure">
<label><input type="radio" name="${id}" value="bytes" checked> Bytes</label>
<label><input type="radio" name="${id}" value="usd"> Dollars a month</label>
</div>
<div class="drawn"></div>
</div>`;
}

function chartMarkup(chart: Chart, description: string): Markup {
  const keys = chart.series.map(
    ({ name, tone }) => markup`<li><i style="background:var(--${tone})"></i>${name}</li>`,
  );
  return markup`${keys.length > 1 && markup`<ul class="legend">${keys}</ul>`}
<div class="chart" role="img" aria-label="${description}" data-chart="${JSON.stringify(chart)}"></div>`;
}

function table(title: string, { columns, rows }: Answer): Markup {
  const amounts = new Set(
    columns.filter((name) => !NAMING.test(name) && rows.some((row) => typeof row[name] === 'number')),
  );
  const align = (name: string): Markup => markup`${amounts.has(name) && markup` class="amount"`}`;
  const shown = (name: string, cell: Cell | undefined): string => {
    if (typeof cell === 'number' && amounts.has(name)) return AMOUNT.format(cell);
    return String(cell ?? '–').replace(/^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)\.000$/, '$1');
  };
  return markup`<div class="scroll" tabindex="0" role="group" aria-label="Rows of ${title}"><table>
<thead><tr>${columns.map((name) => markup`<th scope="col"${align(name)}>${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${columns.map((name) => markup`<td${align(name)}>${shown(name, row[name])}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}
