import { setImmediate } from 'node:timers/promises';
import { arrayType, BIGINT, type DataType, type Field, structType } from '../../columnar/types.js';
import { compareStrings } from '../../columnar/utf8.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { spread } from '../files/format.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { columnTypeOf, type Kind, mergeKinds, textClassifier } from '../text/kinds.js';
import { textBytesOf } from '../text/sample.js';
import { hasMembers, membersOf, type Part, textOf } from './element.js';
import { stretchesOf, type XmlTable } from './rows.js';

const SAMPLE_BYTES = 4 * 1024 * 1024;
const SAMPLED_FILES = 32;
const MAX_MEMBERS = 10_000;

/** All that has been seen of the elements or attributes in one place of the rows. */
class Shape {
  /** Of those that were only text. */
  kind: Kind = 'none';
  repeats = false;
  members?: Map<string, Shape>;
}

export interface XmlSample {
  readonly fields: readonly Field[];
  readonly rowsPerByte: number;
}

/** XML can be read only from its start, so the sample is the head of each of some files. */
export async function sampleXml(
  table: XmlTable,
  files: readonly ListedFile[],
  infersTypes: boolean,
): Promise<XmlSample> {
  const budget = table.isInferred ? Math.max(SAMPLE_BYTES, table.settings.samplingRatio * textBytesOf(files)) : 0;
  const isWhole = textBytesOf(files) <= budget;
  const sampled = isWhole ? files : spread(files, SAMPLED_FILES);
  const observer = new Observer(table, infersTypes);
  const top = new Shape();
  let [rows, bytes] = [0, 0];
  for (const file of sampled) {
    const [rowsBefore, bytesBefore] = [rows, bytes];
    for await (const stretch of stretchesOf(table, file)) {
      if (table.isInferred) for (const row of stretch.rows) observer.observeMembers(top, row);
      rows += stretch.rows.length;
      bytes += stretch.bytes;
      if (!isWhole && rows > rowsBefore && bytes - bytesBefore >= budget / sampled.length) break;
      await setImmediate();
    }
  }
  return { fields: observer.fieldsOf(top), rowsPerByte: rows / Math.max(bytes, 1) };
}

class Observer {
  private readonly classify: (text: string) => Kind;

  constructor(
    private readonly table: XmlTable,
    infersTypes: boolean,
  ) {
    this.classify = infersTypes ? textClassifier(table.settings) : () => 'text';
  }

  observeMembers(shape: Shape, part: Part): void {
    shape.members ??= new Map();
    for (const [name, parts] of membersOf(part, this.table.syntax)) {
      const member = shape.members.get(name) ?? new Shape();
      shape.members.set(name, member);
      member.repeats ||= parts.length > 1;
      for (const each of parts) this.observe(member, each);
    }
    if (shape.members.size <= MAX_MEMBERS) return;
    const message = `the rows of "${this.table.location}" have more than ${MAX_MEMBERS} names`;
    throw new SqlError(SqlState.programLimitExceeded, message, { hint: 'Give a schema with the wanted ones.' });
  }

  /** Spark sorts them by name. Otherwise they keep the order in which they were first seen. */
  fieldsOf({ members, kind }: Shape): Field[] {
    const all = new Map(members);
    if (kind !== 'none') {
      const { valueTag } = this.table.syntax;
      const text = all.get(valueTag) ?? new Shape();
      all.set(valueTag, { ...text, kind: mergeKinds(text.kind, kind) });
    }
    const fields = [...all].map(([name, shape]) => {
      const type = this.typeOf(shape);
      return { name, type: shape.repeats ? arrayType(type) : type };
    });
    return this.table.settings.dialect === 'spark' ? fields.sort((a, b) => compareStrings(a.name, b.name)) : fields;
  }

  private observe(shape: Shape, part: Part): void {
    if (hasMembers(part, this.table.syntax)) {
      this.observeMembers(shape, part);
    } else if (shape.kind !== 'text') {
      const text = textOf(part, this.table.syntax);
      if (text?.trim()) shape.kind = mergeKinds(shape.kind, this.classify(text));
    }
  }

  private typeOf(shape: Shape): DataType {
    if (shape.members) return structType(this.fieldsOf(shape));
    return shape.kind === 'int' ? BIGINT : columnTypeOf(shape.kind, this.table.settings.dialect);
  }
}
