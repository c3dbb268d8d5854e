import type { Exhibit, Section } from '../../../report/model';

/** The columns that tell what a row is about, and are the same whether or not its table has an inventory. */
const IDENTIFYING = /_ip$|^(dstport|service|id|interface_id|tgw_attachment_id|field)$/;

/** One VPC can be logged to two tables, whose amounts and names differ a little. Subjects let the report list a finding once. */
export function withSubjects(section: Section): Section {
  return { ...section, exhibits: section.exhibits.map(withSubjectsOfRows) };
}

function withSubjectsOfRows(exhibit: Exhibit): Exhibit {
  const { title, answer, finding } = exhibit;
  if (finding === undefined || finding.subjects !== undefined) return exhibit;
  const columns = answer.columns.filter((name) => IDENTIFYING.test(name));
  // Two tables may rank the same rows differently, so a finding about a total has every row as a subject.
  const rows = finding.total === undefined ? answer.rows.slice(0, 1) : answer.rows;
  const subjects = rows.map((row) => `${title}: ${columns.map((name) => row[name]).join(' ')}`);
  return { ...exhibit, finding: { ...finding, subjects } };
}
