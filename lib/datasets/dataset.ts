import type { DuckDBInstance } from '@duckdb/node-api';
import type { Estate, SavedQuery } from '../assembly/estate';
import type { Table } from '../assembly/glue-tables';
import type { ItemTable } from '../assembly/item-tables';
import type { Resource } from '../assembly/resources';
import type { Aws } from '../backends/aws/clients';
import type { ObjectStore, StoredFile } from '../backends/object-store';
import type { Change } from '../checks/changes/change';
import type { Breach } from '../checks/contract/mismatch';
import type { Check } from '../checks/finding';
import type { ConfigSection, PresetConfig } from '../config/section';
import type { LoadOutcome } from '../core/counts';
import type { Messages } from '../core/messages';
import type { SyntheticOptions } from '../core/synthetic';
import type { Part } from '../cost/lines';
import type { Prices } from '../cost/prices';
import type { DeliveryCost } from '../cost/storage';
import type { StreamTraits } from '../cost/stream-delivery';
import type { Traffic, Volumes } from '../cost/volumes';
import type { InputFile } from '../input/input-file';
import type { InputLoader, Job, ReaderOption, ReaderOptions } from '../input/job';
import type { RecordGroups } from '../input/records';
import type { Row, Section, Stage } from '../report/model';
import type { Reader } from '../report/reader';
import type { RowRules } from '../rows/rules';

/**
 * All that the shared code knows of a dataset. It loads no CDK: what a config deploys comes from the `stack.ts` in the
 * dataset's folder, which exports a `DatasetStacks`. docs/architecture.md has a guide to adding one.
 */
export interface Dataset {
  /** The name of its folder. */
  readonly name: string;
  readonly section?: ConfigSection;
  /** The kinds of its tables that take input. */
  readonly kinds: readonly TableKind[];
  /** Compares what its producers write with what its tables read. Streams and views are checked anyway. */
  contract?(estate: Estate): Breach[];
  /** For `check`: the changes that only this dataset can tell. */
  changes?(before: Estate, after: Estate): Change[];
  /** The cost of whatever it deploys besides its tables and their delivery. */
  costs?(estate: Estate, volumes: Volumes, prices: Prices): Part[];
  /** A section of the report that is about no one table. */
  overview?(reader: Reader): Promise<Section>;
  /** How `load` reads files for this DynamoDB table, if it is the dataset's and takes any. */
  itemReader?(table: ItemTable): ItemReader | undefined;
  /** Why one of its saved queries may have found nothing. With `--aws`, no further query can be run. */
  explainNoRows?(query: SavedQuery, rowsOf: SavedRows | undefined): Promise<string[]>;
  /** Advice for a user's SQL that has failed, or that compares a partition key with a value of the wrong form. */
  explainSql?(estate: Estate, sql: string): string | undefined;
  /** Proposes a config for its logs that exist already. Undefined if it finds none. */
  adopt?(source: AdoptedSource): Promise<Proposal | undefined>;
  /** Lets `init` begin a project with it. */
  readonly starter?: Starter;
  /** If a file that was given as a stream's sample holds its logs: what to do with them instead. */
  explainSample?(input: InputFile): Promise<string | undefined>;
  readonly demo?: {
    /** What the demo asks, by the name of the saved query that answers. */
    readonly questions: Readonly<Record<string, string>>;
    /** For a table that needs more rows than the others. */
    rows?(table: Table): number | undefined;
    /** A query to try next, on a day given as yyyy-MM-dd. */
    exampleQuery?(estate: Estate, day: string): string | undefined;
  };
}

/** Where `adopt` looks: in an account, or in a folder that stands for a bucket. */
export interface AdoptedSource {
  readonly store: ObjectStore;
  readonly aws?: Aws;
  /** An S3 URL that ends in a slash. Without it, the dataset asks its service. */
  readonly root: string | undefined;
  /** Of a folder: all of its files. */
  readonly files?: readonly StoredFile[];
}

/** An option of `init`, which is also its question on a terminal. */
export interface Starter {
  readonly flag: string;
  /** As in the help: `<file>`. */
  readonly argument: string;
  readonly description: string;
  propose(value: string): Proposal | Promise<Proposal>;
}

export interface Proposal {
  readonly config: object;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Runs another saved query for the same period. It gives no rows if there is none of that name. */
export type SavedRows = (name: string) => Promise<readonly Row[]>;

export type TableKind = FileKind | StreamKind;

interface AnyKind {
  /** It stands in the templates' metadata, and so in deployed stacks. It can never change. */
  readonly name: string;
  /** Its service's folder below `AWSLogs/ACCOUNT/`. `load` passes over the others there. */
  readonly serviceFolder?: string;
  /** The options of `load` that its reader takes. */
  readonly options?: readonly ReaderOption[];
  /** Input for `generate` and `demo`, in chunks of whole lines. */
  synthetic(estate: Estate, table: Table, options: SyntheticOptions): Iterable<string>;
  report?(reader: Reader, table: Table): Promise<Section>[];
  /** The first box of the table's path in the report's diagram. */
  producer?(estate: Estate, table: Table): Stage | undefined;
  /** For `doctor --aws`: what the service that produces the rows has to say. */
  serviceChecks?(aws: Aws, estate: Estate, table: Table): Check[];
}

/** A table of files that `load` writes, and that AWS may deliver too. */
export interface FileKind extends AnyKind {
  readonly type: 'files';
  /** Turns input into the files that the table holds in S3. */
  reader(duckdb: DuckDBInstance, estate: Estate, table: Table, options: ReaderOptions): InputLoader;
  /** Absent if only `load` fills the table. */
  readonly delivery?: LogDelivery;
}

/** How an AWS service delivers a table's files to S3. */
export interface LogDelivery {
  /** The longest time between two objects of a source that works. */
  readonly seconds: number;
  /** The resources of this app that deliver into the table. */
  sources(estate: Estate, table: Table): Resource[];
  /** Whether other apps may deliver too, so that objects are due although this one has no source. */
  readonly hasRemoteSources?: boolean;
  cost(estate: Estate, table: Table, traffic: Traffic, prices: Prices): DeliveryCost;
  /** The time that an object's key gives, in Unix seconds, if all its rows are of that hour. */
  timeInName?(key: string): number | undefined;
  /** The URLs of what the service writes beside the table's folders, such as a test file. */
  readonly neighbours?: RegExp;
  /** The fixes that `doctor` proposes. */
  readonly advice: {
    noObjects(sources: readonly Resource[]): string;
    /** When one account or region has stopped delivering. Without it, that is no cause for a warning. */
    readonly silentSender?: string;
    /** Completes "Text is read by position:". */
    readonly misplacedField?: string;
    /** For lines that the table's pattern cannot read. */
    readonly unreadLines?: string;
  };
}

/** The table of a `StreamPipeline`. */
export interface StreamKind extends AnyKind {
  readonly type: 'stream';
  /** Makes the kind's name a value of a stream's `preset` in the config. */
  readonly preset?: Omit<PresetConfig, 'name'>;
  /** Turns input into records. Default: JSON, JSON lines or CSV. */
  readonly reader?: (job: Job, rules: RowRules, options: ReaderOptions) => RecordGroups;
  readonly traits?: StreamTraits;
}

/** Reads files into the items of a DynamoDB table. */
export type ItemReader = (
  inputs: readonly InputFile[],
  messages: Messages,
) => Promise<LoadOutcome & { items: Record<string, number>[] }>;
