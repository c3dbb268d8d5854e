import type { Cell, Unit } from './units';

/** Colours by their meaning. The style sheet has a value for each, in light and in dark. */
export type Tone = 'main' | 'second' | 'third' | 'fourth' | 'good' | 'warning' | 'bad' | 'quiet';

export interface Series {
  readonly name: string;
  readonly tone: Tone;
}

export interface Point<X> {
  readonly x: X;
  readonly y: number;
  /** The name of one of the chart's series. Without it, the first. */
  readonly series?: string;
  /** Points with the same one are joined. */
  readonly line?: string;
}

interface Plotted<Kind, X> {
  readonly kind: Kind;
  readonly unit: Unit;
  readonly series: readonly Series[];
  readonly points: readonly Point<X>[];
}

/** What the browser draws. Times are Unix milliseconds. */
export type Chart =
  | Plotted<'bars', string>
  | Plotted<'hours', number>
  | Plotted<'lines', number>
  | (Plotted<'roc', number> & { readonly xLabel: string; readonly yLabel: string });

/** An index into a network's names. Null stands for one that is unknown, or one of too many to name. */
type Name = number | null;

/** A tuple, since a page holds thousands. Dollars are for a month. */
export type Route = readonly [
  source: Name,
  through: Name,
  destination: Name,
  fromZone: Name,
  toZone: Name,
  bytes: number,
  usd: number,
  crossingUsd: number,
];

/** What the browser draws as a flow diagram and a matrix of zones. */
export interface Network {
  readonly names: readonly string[];
  /** The values of `through` that are kinds of path, each with its title. */
  readonly ways: readonly (readonly [string, string])[];
  readonly routes: readonly Route[];
}

export type Row = Readonly<Record<string, Cell>>;

/** A query that has run. */
export interface Answer {
  /** Unique in the report, and fit for a URL's fragment. */
  readonly id: string;
  readonly savedAs: string | undefined;
  readonly sql: string;
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
  /** Whether it covers the report's period, as against all that a table holds. */
  readonly hasPeriod: boolean;
  /** Whether it has as many rows as its LIMIT allows, so that there may be more. */
  readonly isCut: boolean;
}

export interface Figure {
  readonly title: string;
  readonly caption: string;
  readonly answer: Answer;
  /** Without a chart or a network, the rows are shown. */
  readonly chart?: Chart;
  readonly network?: Network;
  readonly isWide?: boolean;
}

/** In the order in which findings are listed. */
export const LEVELS = ['act', 'save', 'check', 'note'] as const;

export interface Finding {
  readonly level: (typeof LEVELS)[number];
  readonly headline: string;
  readonly detail: string;
  /** The changes that it proposes, and the most that each would save. No two of them save the same charge. */
  readonly savings?: readonly { readonly change: string; readonly monthlyUsd: number }[];
  /** What it is about, the foremost first. Two findings are listed as one if either has the other's foremost. */
  readonly subjects?: readonly string[];
  /** For a finding about all rows of its answer, and not only the first: what they add up to, in any unit. */
  readonly total?: number;
  readonly evidence: readonly Answer[];
}

/** A figure, and what it has to say, if anything. */
export type Exhibit = Figure & { readonly finding?: Omit<Finding, 'evidence'> | undefined };

export interface MonthlyBill {
  readonly monthlyUsd: number;
  readonly charges: readonly { readonly id: string; readonly name: string; readonly monthlyUsd: number }[];
  readonly hasUnknownCharges: boolean;
}

export interface Section {
  readonly title: string;
  readonly exhibits: readonly Exhibit[];
  /** The table that it is about, if it is about one. */
  readonly source?: string;
  /** A section with a bill stands before the findings. */
  readonly bill?: MonthlyBill;
}

/** One box of the estate's diagram. */
export interface Stage {
  readonly service: string;
  readonly detail: string;
}

export interface Diagram {
  /** Each leads from a source to a table. */
  readonly paths: readonly (readonly Stage[])[];
  readonly readers: readonly Stage[];
  /** A path apart from the lake. Empty if the estate has none. */
  readonly offHours: readonly Stage[];
  readonly stacks: readonly { readonly name: string; readonly resources: number }[];
}

export interface Report {
  readonly name: string;
  readonly origin: 'aws' | 'local' | 'synthetic';
  readonly period: { readonly from: Date; readonly to: Date };
  readonly written: Date;
  readonly findings: readonly Finding[];
  readonly sections: readonly Section[];
  readonly diagram: Diagram;
  readonly failures: readonly { readonly query: string; readonly reason: string }[];
  readonly scanned: { readonly queries: number; readonly bytes: number; readonly billedBytes: number };
}
