import { createHash } from 'node:crypto';
import { byteSize, counted } from '../core/words';
import { pageAssets } from './assets';
import { figureMarkup } from './figure';
import { LEVEL_NAMES } from './findings';
import { Markup, markup } from './markup';
import type { Diagram, Finding, Report, Section, Stage } from './model';
import { UNITS, minute } from './units';

const ORIGINS = { aws: 'Deployed lake', local: 'Local lake', synthetic: 'Synthetic data' };

/** The page's script shows it. */
const FILTER = markup`<div class="filter" role="search" hidden>
<label for="name">Filter by name</label> <input id="name" type="search" list="names" autocomplete="off" spellcheck="false">
<datalist id="names"></datalist> <button type="button">Show all</button> <p role="status"></p>
</div>`;

/** The whole report as one HTML document. Its policy lets it load nothing, and run no script but its own. */
export async function reportPage(report: Report): Promise<string> {
  const { name, origin, period, written, sections, scanned } = report;
  const { script, style } = await pageAssets();
  const hash = createHash('sha256').update(script).digest('base64');
  const anchor = (section: Section): string => `section-${sections.indexOf(section) + 1}`;
  const link = (section: Section): Markup =>
    markup`<li><a href="#${anchor(section)}">${section.title}</a></li>`;
  const bills = sections.filter(({ bill }) => bill);
  const others = sections.filter(({ bill }) => !bill);
  const hasNames = sections.some(({ exhibits }) => exhibits.some(({ network }) => network));
  const isDated =
    sections.length === 0 || sections.some(({ exhibits }) => exhibits.some(({ answer }) => answer.hasPeriod));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${name}: report</title>
<style>${new Markup(style)}</style>
</head>
<body>
<a class="skip" href="#findings">Skip to the findings</a>
<header>
<h1>${name} <span>report</span></h1>
<p><span class="origin">${ORIGINS[origin]}</span> <span class="period">${isDated ? `${minute(period.from)} to ${minute(period.to)} UTC` : 'All dates'}</span></p>
<nav aria-label="Sections"><ul>
${bills.map(link)}
<li><a href="#findings">Findings</a></li>
${others.map(link)}
<li><a href="#estate">The estate</a></li>
</ul></nav>
</header>
${hasNames && FILTER}
<main data-from="${period.from.getTime()}" data-to="${period.to.getTime()}">
<noscript><p class="notice">The charts need JavaScript. The data of each is in the table below it.</p></noscript>
${failuresMarkup(report)}
${bills.map((section) => billMarkup(section, anchor(section), sections))}
${findingsMarkup(report)}
${others.map((section) => sectionMarkup(section, anchor(section)))}
${diagramMarkup(report.diagram)}
</main>
<footer>Written by flowlake at ${minute(written)} UTC, from ${byteSize(scanned.bytes)} read ${origin === 'aws' ? 'by Athena' : 'locally'}. Times are UTC. Costs are estimates in USD.</footer>
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}

function failuresMarkup({ failures }: Report): Markup {
  if (failures.length === 0) return markup``;
  return markup`<div class="notice"><p><strong>This report is incomplete.</strong> ${counted(failures.length, 'question')} could not be answered:</p>
<ul>${failures.map(({ query, reason }) => markup`<li><code>${query}</code>: ${reason}</li>`)}</ul></div>`;
}

function billMarkup({ title, exhibits, source }: Section, id: string, sections: readonly Section[]): Markup {
  const savings = sections
    .filter((section) => section.source === source)
    .flatMap((section) => section.exhibits)
    .flatMap(({ finding, answer }) =>
      (finding?.savings ?? []).map((saving) => ({ ...saving, figure: answer.id })),
    )
    .sort((a, b) => b.monthlyUsd - a.monthlyUsd)
    .map(
      ({ change, monthlyUsd, figure }) =>
        markup`<li><a href="#${figure}">${change}</a> <b>${UNITS.usd(monthlyUsd)}</b></li>`,
    );
  const caption =
    savings.length > 0
      ? 'The most that each change would save in a month. Two changes may save the same charge.'
      : 'None of the usual savings applies.';
  return markup`<section id="${id}" tabindex="-1"><h2>${title}</h2>
<div class="figures">${exhibits.map((figure) => figureMarkup(figure, false))}
<figure class="card"><figcaption><h3>What could be saved</h3><p>${caption}</p></figcaption><ul class="savings">${savings}</ul></figure></div>
</section>\n`;
}

function findingMarkup({ level, headline, detail, evidence }: Finding): Markup {
  const queries = evidence.map(({ savedAs }) =>
    savedAs === undefined ? ' under its figure' : markup` <code>${savedAs}</code>`,
  );
  return markup`<li class="card ${level}"><span class="level">${LEVEL_NAMES[level]}</span><h3><a href="#${evidence[0]?.id}">${headline}</a></h3><p class="detail">${detail}</p>
<p class="query">${queries.length > 1 ? 'Queries' : 'Query'}${queries}</p></li>\n`;
}

function findingsMarkup({ findings, sections }: Report): Markup {
  const nothing =
    sections.length > 0
      ? 'Nothing stands out in the data below.'
      : 'No data was found for this period. Load some, or choose another with --from and --to.';
  return markup`<section id="findings" tabindex="-1"><h2>Findings</h2>
${findings.length > 0 ? markup`<ol class="findings">${findings.map(findingMarkup)}</ol>` : markup`<p class="card">${nothing}</p>`}
</section>`;
}

function sectionMarkup({ title, exhibits }: Section, id: string): Markup {
  // Narrow figures stand in pairs, and the last of an odd number takes its row.
  const narrow = exhibits.filter(({ isWide }) => !isWide);
  const single = narrow.length % 2 === 1 ? narrow.at(-1) : undefined;
  return markup`<section id="${id}" tabindex="-1"><h2>${title}</h2>
<div class="figures">${exhibits.map((figure) => figureMarkup(figure, figure === single))}</div>
</section>\n`;
}

function diagramMarkup({ paths, readers, offHours, stacks }: Diagram): Markup {
  const box = ({ service, detail }: Stage): Markup =>
    markup`<li><div class="stage"><b>${service}</b> <span>${detail}</span></div></li>`;
  return markup`<section id="estate" tabindex="-1"><h2>The estate</h2>
<figure class="card">
<figcaption><h3>From source to query</h3><p>Drawn from the synthesized templates.</p></figcaption>
<div class="diagram">
<div class="paths">${paths.map((path) => markup`<ol aria-label="Into ${path.at(-1)?.service}">${path.map(box)}</ol>\n`)}</div>
<ul class="readers" aria-label="Shared services">${readers.map(box)}</ul>
</div>
${offHours.length > 0 && markup`<div class="diagram apart"><div class="paths"><ol aria-label="Off-hours">${offHours.map(box)}</ol></div></div>`}
<div class="more"><details><summary>${counted(stacks.length, 'stack')}</summary>
<ul>${stacks.map(({ name, resources }) => markup`<li><code>${name}</code>: ${counted(resources, 'resource')}</li>`)}</ul>
</details></div>
</figure>
</section>`;
}
