// The parameters of Parse and Bind.
import { formatterOf, isSentAsJsonb } from '../columnar/text/format.js';
import { parserOf } from '../columnar/text/parse.js';
import type { DataType } from '../columnar/types.js';
import { binaryParserOf } from '../columnar/wire/binary.js';
import { clientText } from '../columnar/wire/byte-reader.js';
import type { WireFormat } from '../columnar/wire/fields.js';
import { typeOfOid, wireTypeOf } from '../columnar/wire/oids.js';
import { SqlError, unsupported } from '../common/errors.js';
import type { ParameterValue } from '../planner/analyzer/context.js';
import type { PreparedStatement } from '../session/prepared.js';

/** With these, a client leaves a parameter's type to the server: none, and `unknown`. */
const UNSPECIFIED_OIDS = [0, 705];

export function declaredType(oid: number): DataType | undefined {
  const type = typeOfOid(oid);
  if (type || UNSPECIFIED_OIDS.includes(oid)) return type;
  throw unsupported(`a parameter of the type with OID ${oid}`);
}

export function parameterOf(
  bytes: Buffer | null,
  format: WireFormat,
  prepared: PreparedStatement,
  index: number,
  timeZone: string,
): ParameterValue {
  const isBinary = bytes !== null && format === 'binary';
  const declared = prepared.declaredTypes[index];
  if (declared && isBinary) return { value: binaryParserOf(declared, timeZone)(bytes), type: declared };
  const type = prepared.parameterTypes[index];
  const text = isBinary ? textOfBinary(bytes, type, timeZone) : bytes && clientText(bytes);
  // As text, a parameter without a declared type is inferred just as it was when the statement was described.
  return declared || prepared.statement?.dialect !== 'spark' ? { text } : inferredForSpark(text, type, timeZone);
}

function textOfBinary(bytes: Buffer, type: DataType, timeZone: string): string {
  const announced = typeOfOid(wireTypeOf(type).oid) ?? type;
  return formatterOf(announced, timeZone)(binaryParserOf(announced, timeZone)(bytes));
}

/** Spark would take the text for a string and cast it by its own rules, but the client wrote it by PostgreSQL's. */
function inferredForSpark(text: string | null, type: DataType, timeZone: string): ParameterValue {
  if (type.kind === 'string' || isSentAsJsonb(type)) return { text };
  try {
    return { value: text === null ? null : parserOf(type, timeZone)(text), type };
  } catch (error) {
    // Spark's cast may yet read it, as it does a year alone for a date, or give NULL for it, as try_cast does.
    if (error instanceof SqlError) return { text };
    throw error;
  }
}
