import { BIGINT, type DataType } from '../../columnar/types.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { Cells } from '../text/cells.js';
import { columnTypeOf, type Kind, mergeKinds, textClassifier, typeOfKind } from '../text/kinds.js';
import { inferencePlan, sample } from '../text/sample.js';
import { CSV } from './format.js';
import type { CsvTable } from './syntax.js';

const SAMPLE_BYTES = 16 * 1024 * 1024;

export interface InferredTypes {
  readonly types: readonly DataType[];
  readonly sawMalformed: boolean;
  /** Only if the table's syntax has them counted. */
  readonly sawEmpty: boolean;
}

/** The kernel reads each column as its type so far, so only a cell that might widen the type is looked at here. */
export async function inferTypes(
  table: CsvTable,
  files: readonly ListedFile[],
  prefersDates: boolean,
): Promise<InferredTypes> {
  const kinds = table.fields.map((): Kind => 'none');
  const classify = textClassifier(table.settings);
  let sawMalformed = false;
  let sawEmpty = false;
  await sample(CSV, table, files, inferencePlan(table, files, SAMPLE_BYTES), (scanner) => {
    const cells = new Cells(scanner);
    const widen = (known: Kind, field: number, count: number): Kind => {
      const type = typeOfKind(known);
      cells.gather(field, type, count);
      const missCount = cells.parse(type, count);
      let kind = cells.hasExact && type === BIGINT ? mergeKinds(known, 'bigint') : known;
      for (let index = 0; index < missCount && kind !== 'text'; index++) {
        const row = cells.misses[index];
        kind = mergeKinds(kind, classify(scanner.text(cells.starts[row], cells.ends[row])));
      }
      return kind;
    };
    return (listed) => {
      sawMalformed ||= scanner.faults.size > 0;
      sawEmpty ||= scanner.emptyRecords > 0;
      const count = scanner.dropMalformed(listed);
      for (const [field, kind] of kinds.entries()) {
        if (kind !== 'text') kinds[field] = widen(kind, field, count);
      }
    };
  });
  const widened = kinds.map((kind) => (kind === 'date' && !prefersDates ? 'timestamp' : kind));
  return { types: widened.map((kind) => columnTypeOf(kind, table.settings.dialect)), sawMalformed, sawEmpty };
}
