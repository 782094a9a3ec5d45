// How faults in text files are worded.
import { type DataType, typeName } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';

export const ENCODING_HINT = "Name the file's encoding, as in OPTIONS (encoding 'windows-1252').";
export const INFERENCE_HINT = 'The columns were inferred from a sample. Set samplingRatio to 1, or give a schema.';
export const MODE_HINT = "To read on, set mode to 'PERMISSIVE' or 'DROPMALFORMED'.";

export function errorAt(path: string, line: number, code: string, cause: string, hint?: string): SqlError {
  return new SqlError(code, `cannot read "${path}" at line ${line}: ${cause}`, { hint });
}

export function notUtf8(path: string): SqlError {
  return new SqlError(SqlState.characterNotInRepertoire, `file "${path}" is not valid UTF-8`, { hint: ENCODING_HINT });
}

export function misfit(shown: string, type: DataType): SqlError {
  return new SqlError(SqlState.invalidTextRepresentation, `${shown} does not fit the type ${shorten(typeName(type))}`);
}

export function shorten(text: string, length = 60): string {
  return text.length > length ? `${text.slice(0, length)}...` : text;
}
