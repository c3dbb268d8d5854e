import type { Report } from './model';

const cents = (usd: number): number => Math.round(100 * usd) / 100;

/** The bills and findings, for a program. docs/report.md describes the keys, which have to stay. */
export function reportJson({ name, origin, period, sections, findings, failures }: Report): string {
  const report = {
    name,
    origin,
    from: period.from,
    to: period.to,
    bills: sections.flatMap(({ bill, source }) =>
      bill
        ? {
            table: source,
            monthly_usd: cents(bill.monthlyUsd),
            charges: Object.fromEntries(bill.charges.map(({ id, monthlyUsd }) => [id, cents(monthlyUsd)])),
            has_unknown_charges: bill.hasUnknownCharges,
          }
        : [],
    ),
    findings: findings.map(({ level, headline, detail, savings, evidence }) => ({
      level,
      headline,
      detail,
      monthly_saving_usd: savings
        ? cents(savings.reduce((sum, { monthlyUsd }) => sum + monthlyUsd, 0))
        : null,
      queries: evidence.map((answer) => ({ saved: answer.savedAs ?? null, sql: answer.sql })),
    })),
    failures,
  };
  return `${JSON.stringify(report, null, 2)}\n`;
}
