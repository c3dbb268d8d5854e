import { LEVELS, type Finding, type Section } from './model';

export const LEVEL_NAMES = { act: 'Act', save: 'Save', check: 'Check', note: 'Note' };

/** Two tables of the same traffic differ by a few percent. A total that is larger by this factor covers more. */
const CLEARLY_LARGER = 1.1;

/** The most urgent first. Findings about the same thing become one, which has the evidence of each. */
export function findingsOf(sections: readonly Section[]): Finding[] {
  const findings: Finding[] = [];
  for (const { finding, answer } of sections.flatMap(({ exhibits }) => exhibits)) {
    if (finding === undefined) continue;
    const next = { ...finding, evidence: [answer] };
    const earlier = findings.find((other) => hasForemostOf(other, next) || hasForemostOf(next, other));
    if (earlier) findings[findings.indexOf(earlier)] = merged(earlier, next);
    else findings.push(next);
  }
  return findings.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}

function hasForemostOf({ subjects = [] }: Finding, other: Finding): boolean {
  return subjects.some((subject) => subject === other.subjects?.[0]);
}

/** Keeps the words of the earlier finding, unless the later one covers more. Their evidence stands first. */
function merged(earlier: Finding, later: Finding): Finding {
  return (later.total ?? 0) > CLEARLY_LARGER * (earlier.total ?? 0)
    ? { ...later, evidence: [...later.evidence, ...earlier.evidence] }
    : { ...earlier, evidence: [...earlier.evidence, ...later.evidence] };
}
