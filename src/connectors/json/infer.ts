import { arrayType, BIGINT, type DataType, type Field, mapType, STRING, structType } from '../../columnar/types.js';
import { compareStrings } from '../../columnar/utf8.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { type Kind, kindOfNumber, mergeKinds, temporalClassifier, typeOfKind } from '../text/kinds.js';
import { inferencePlan, sample } from '../text/sample.js';
import { withScanner } from '../text/scanner.js';
import type { TextSettings } from '../text/settings.js';
import { JSON_FORMAT } from './format.js';
import type { JsonScanner } from './scanner.js';
import type { JsonTable } from './syntax.js';
import type { JsonWalker } from './walker.js';

const SAMPLE_BYTES = 4 * 1024 * 1024;
/** Objects with more keys than this among them are taken for maps. */
const MAX_STRUCT_FIELDS = 500;
const MAX_COLUMNS = 10_000;

/** All that has been seen in one place of the records. Values of mixed sorts make it text. */
interface Shape {
  kind: Kind | 'array' | 'struct' | 'map';
  /** Of an array's elements or a map's values. */
  items?: Shape;
  members?: Map<string, Shape>;
}

export interface InferredFields {
  readonly fields: readonly Field[];
  readonly sawMalformed: boolean;
}

export interface InferenceRules {
  readonly isAllText?: boolean;
  readonly infersTimestamps?: boolean;
}

export async function inferFields(
  table: JsonTable,
  files: readonly ListedFile[],
  rules: InferenceRules,
): Promise<InferredFields> {
  const { settings } = table;
  const columns = new Map<string, Shape>();
  const kindOfString = stringClassifier(settings, rules);
  let sawMalformed = false;
  await sample(JSON_FORMAT, table, files, inferencePlan(table, files, SAMPLE_BYTES), (anyScanner) => {
    const scanner = anyScanner as JsonScanner;
    const observer = new Observer(scanner.walker, kindOfString, rules);
    return (listed) => {
      sawMalformed ||= scanner.faults.size > 0;
      for (const record of scanner.records.subarray(0, scanner.dropMalformed(listed))) {
        const { start, end } = scanner.spanOf(record);
        observer.observeMembers(columns, start, end);
      }
      if (columns.size > MAX_COLUMNS) {
        const message = `the records of "${table.location}" have more than ${MAX_COLUMNS} keys`;
        throw new SqlError(SqlState.programLimitExceeded, message, { hint: 'Give a schema with the wanted ones.' });
      }
    };
  });
  if (columns.size === 0 && sawMalformed) await throwFirstFault(table, files);
  return { fields: fieldsOf(columns, settings.dialect), sawMalformed };
}

/** Undefined if every string is text. */
function stringClassifier(
  settings: TextSettings,
  { infersTimestamps }: InferenceRules,
): ((text: string) => Kind) | undefined {
  const hasPatterns = Boolean(settings.dateFormat ?? settings.timestampFormat ?? settings.timestampNtzFormat);
  if (!(infersTimestamps ?? (settings.dialect === 'postgres' || hasPatterns))) return undefined;
  const classify = temporalClassifier(settings);
  if (settings.dialect === 'postgres' || !infersTimestamps) return classify;
  return (text) => (classify(text) === 'text' ? 'text' : 'timestamptz');
}

/** That tells more than "no columns" would. */
async function throwFirstFault(table: JsonTable, files: readonly ListedFile[]): Promise<void> {
  for (const file of files) {
    await withScanner(JSON_FORMAT.scan(table, file, { rows: 1 }), async (scanner) => {
      await scanner.next();
      await scanner.throwFault(table.settings.mode === 'PERMISSIVE' ? 'fatal' : 'any');
    });
  }
}

class Observer {
  constructor(
    private readonly walker: JsonWalker,
    private readonly kindOfString: ((text: string) => Kind) | undefined,
    private readonly rules: InferenceRules,
  ) {}

  observeMembers(members: Map<string, Shape>, start: number, end: number): void {
    this.walker.forEachMember(start, end, (key, from, to) => {
      const shape = members.get(key) ?? { kind: 'none' };
      if (shape.kind === 'none') members.set(key, shape);
      this.observe(shape, from, to);
    });
  }

  private observe(shape: Shape, start: number, end: number): void {
    const { walker } = this;
    const sort = walker.sortAt(start);
    if (sort === 'null' || shape.kind === 'text') return;
    if (sort === 'array' && (shape.kind === 'none' || shape.kind === 'array')) {
      shape.kind = 'array';
      walker.forEachElement(start, end, (from, to) => this.observe(itemsOf(shape), from, to));
    } else if (sort === 'object' && shape.kind === 'map') {
      walker.forEachMember(start, end, (_, from, to) => this.observe(itemsOf(shape), from, to));
    } else if (sort === 'object' && (shape.kind === 'none' || shape.kind === 'struct')) {
      shape.kind = 'struct';
      shape.members ??= new Map();
      this.observeMembers(shape.members, start, end);
      if (shape.members.size > MAX_STRUCT_FIELDS) Object.assign(shape, asMap(shape));
    } else {
      shape.kind = isScalar(shape.kind) ? mergeKinds(shape.kind, this.kindOfScalar(start, end)) : 'text';
    }
  }

  private kindOfScalar(start: number, end: number): Kind {
    if (this.rules.isAllText) return 'text';
    const sort = this.walker.sortAt(start);
    if (sort === 'number') return kindOfNumber(this.walker.source(start, end));
    if (sort === 'string') return this.kindOfString?.(this.walker.text(start, end)) ?? 'text';
    return sort === 'boolean' ? 'boolean' : 'text';
  }
}

function isScalar(kind: Shape['kind']): kind is Kind {
  return kind !== 'array' && kind !== 'struct' && kind !== 'map';
}

function itemsOf(shape: Shape): Shape {
  shape.items ??= { kind: 'none' };
  return shape.items;
}

function asMap(shape: Shape): Shape {
  const values = [...(shape.members?.values() ?? []), itemsOf(shape)];
  return { kind: 'map', items: values.reduce(mergeShapes), members: undefined };
}

function mergeShapes(a: Shape, b: Shape): Shape {
  if (a.kind === 'none' || b.kind === 'none') return a.kind === 'none' ? b : a;
  if (isScalar(a.kind) && isScalar(b.kind)) return { kind: mergeKinds(a.kind, b.kind) };
  if (a.kind === 'array' && b.kind === 'array') return { kind: 'array', items: mergeShapes(itemsOf(a), itemsOf(b)) };
  if (![a, b].every(({ kind }) => kind === 'struct' || kind === 'map')) return { kind: 'text' };
  if (!a.members || !b.members) return { kind: 'map', items: mergeShapes(itemsOf(asMap(a)), itemsOf(asMap(b))) };
  const members = new Map(a.members);
  for (const [key, shape] of b.members) members.set(key, mergeShapes(members.get(key) ?? { kind: 'none' }, shape));
  return members.size > MAX_STRUCT_FIELDS ? asMap({ kind: 'struct', members }) : { kind: 'struct', members };
}

/** Spark sorts keys by name. Otherwise they keep the order in which they were first seen. */
function fieldsOf(members: ReadonlyMap<string, Shape>, dialect: Dialect): Field[] {
  const fields = [...members].map(([name, shape]) => ({ name, type: typeOfShape(shape, dialect) }));
  return dialect === 'spark' ? fields.sort((a, b) => compareStrings(a.name, b.name)) : fields;
}

function typeOfShape(shape: Shape, dialect: Dialect): DataType {
  switch (shape.kind) {
    case 'none':
      return STRING;
    case 'int':
      return BIGINT;
    case 'array':
      return arrayType(typeOfShape(itemsOf(shape), dialect));
    case 'map':
      return mapType(STRING, typeOfShape(itemsOf(shape), dialect));
    case 'struct':
      return shape.members?.size ? structType(fieldsOf(shape.members, dialect)) : STRING;
    default:
      return typeOfKind(shape.kind);
  }
}
