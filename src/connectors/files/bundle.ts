// Several splits of a format as one, each with the values of its partition.
import { columnOf } from '../../columnar/builder.js';
import { type Batch, bytesColumn, type Column } from '../../columnar/column.js';
import { takeColumn } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import type { ReadContext, RowFilter, ScanRequest, Split, SplitReader } from '../source.js';

interface Member {
  readonly split: Split;
  /** Beside `keyTypes`. */
  readonly values: Row;
}

export interface Bundle extends Split {
  readonly members: readonly Member[];
  /** What the format's reader is asked for. */
  readonly request: ScanRequest;
  /** For each column that the engine asked for, its type if it is a partition's. */
  readonly keyTypes: readonly (DataType | undefined)[];
  /** What a query is told of the rows that it reads. */
  readonly caveat?: string;
}

/** What all the bundles of a scan have in common. */
export type BundleShape = Pick<Bundle, 'request' | 'keyTypes' | 'caveat'>;

/** Small splits are bundled only as far as leaves this many, to share among the threads. */
const WANTED_BUNDLES = 64;
const MAX_MEMBERS = 64;
const MAX_ROWS = 65536;

export function bundleSplits(members: readonly Member[], shape: BundleShape, isPartitioned: boolean): Split[] {
  const most = Math.min(Math.ceil(members.length / WANTED_BUNDLES), MAX_MEMBERS);
  const bundles: { rows: number; bytes: number; members: Member[] }[] = [];
  for (const member of members) {
    const { rows, bytes = 0 } = member.split;
    const last = bundles.at(-1);
    if (last && last.members.length < most && last.rows + rows <= MAX_ROWS) {
      last.members.push(member);
      last.rows += rows;
      last.bytes += bytes;
    } else {
      bundles.push({ rows, bytes, members: [member] });
    }
  }
  const addsNothing = !isPartitioned && shape.caveat === undefined;
  return bundles.map((bundle) =>
    bundle.members.length === 1 && addsNothing ? bundle.members[0].split : { ...shape, ...bundle },
  );
}

/** Makes a format's reader take bundles as well as its own splits. */
export function bundleReader(read: SplitReader): SplitReader {
  return (split, request, context) =>
    'members' in split ? readBundle(split as Bundle, read, context) : read(split, request, context);
}

async function* readBundle(bundle: Bundle, read: SplitReader, context: ReadContext): AsyncGenerator<Batch> {
  const { members, request, keyTypes, caveat } = bundle;
  for (const { split, values } of members) {
    const constants = keyTypes.map((type, position) => type && new Constant(type, values[position]));
    const rowFilter = context.rowFilter && storedFilter(context.rowFilter, constants);
    for await (const batch of read(split, request, { ...context, rowFilter })) {
      if (caveat) context.tally(caveat, batch.length);
      yield withConstants(batch, constants);
    }
  }
}

/** The filter as a test of the stored columns alone. */
function storedFilter(filter: RowFilter, constants: readonly (Constant | undefined)[]): RowFilter {
  const stored = [...constants.keys()].filter((position) => !constants[position]);
  const tested = filter.columns.map((position) => constants[position]);
  return {
    columns: filter.columns.filter((position) => !constants[position]).map((position) => stored.indexOf(position)),
    select: (batch, passed) => filter.select(withConstants(batch, tested), passed),
  };
}

/** The batch's own columns fill the gaps between the constants. */
function withConstants({ length, columns }: Batch, constants: readonly (Constant | undefined)[]): Batch {
  let next = 0;
  return { length, columns: constants.map((constant) => constant?.column(length) ?? columns[next++]) };
}

class Constant {
  private made?: { readonly column: Column; readonly rows: number };

  constructor(
    private readonly type: DataType,
    private readonly value: Value,
  ) {}

  column(rows: number): Column {
    if (!this.made || this.made.rows < rows) this.made = { column: this.repeat(rows), rows };
    return this.made.column;
  }

  private repeat(rows: number): Column {
    const one = columnOf(this.type, [this.value]);
    const zeros = new Int32Array(rows);
    if (one.form !== 'bytes' || this.value === null) return takeColumn(one, this.type, zeros);
    return bytesColumn(null, one.data, one.starts.slice(0, 1), one.ends.slice(0, 1), zeros);
  }
}
