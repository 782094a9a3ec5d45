import { type FileSubject, remembering } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { readTextSettings, samplesAllFiles, TEXT_OPTIONS } from '../text/settings.js';
import { declaredColumns, inferredColumns, textFileTable } from '../text/source.js';
import { JSON_FORMAT } from './format.js';
import { inferFields } from './infer.js';
import type { JsonTable } from './syntax.js';

/** Spark's options of which only these values are supported. */
const LIMITED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  inferSchema: ['true'],
  allowNonNumericNumbers: ['true'],
  allowBackslashEscapingAnyCharacter: ['false'],
  allowComments: ['false'],
  allowNumericLeadingZeros: ['false'],
  allowSingleQuotes: ['false'],
  allowUnquotedControlChars: ['false'],
  allowUnquotedFieldNames: ['false'],
  dropFieldIfAllNull: ['false'],
  prefersDecimal: ['false'],
  primitivesAsString: ['false'],
  locale: ['en', 'en-us'],
};

export const openJson = fileOpener({
  name: JSON_FORMAT.name,
  options: [...TEXT_OPTIONS, ...Object.keys(LIMITED_OPTIONS)],
  infersFromAll: samplesAllFiles,
  describe: remembering(async (subject) => textFileTable(JSON_FORMAT, await describeJson(subject), subject.files)),
});

async function describeJson({ location, files, options, schema, context }: FileSubject): Promise<JsonTable> {
  for (const [name, supported] of Object.entries(LIMITED_OPTIONS)) options.only(name, supported);
  const settings = readTextSettings(options, context);
  const base = { location, settings, syntax: { isMultiLine: options.boolean('multiLine') } };
  if (schema) return { ...base, ...declaredColumns(schema, settings) };
  const { fields, sawMalformed } = await inferFields({ ...base, fields: [], isInferred: false }, files);
  return { ...base, ...inferredColumns(fields, settings, location, sawMalformed) };
}
