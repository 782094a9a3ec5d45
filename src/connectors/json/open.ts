import { unsupported } from '../../common/errors.js';
import { type FileSubject, remembering } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { readTextSettings, samplesAllFiles, TEXT_OPTIONS } from '../text/settings.js';
import { declaredColumns, inferredColumns, textFileTable } from '../text/source.js';
import { JSON_FORMAT } from './format.js';
import { inferFields } from './infer.js';
import { LENIENCIES } from './lenient.js';
import type { JsonTable } from './syntax.js';

/** Spark's options of which only these values are supported. */
const LIMITED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  inferSchema: ['true'],
  allowNonNumericNumbers: ['true'],
  dropFieldIfAllNull: ['false'],
  prefersDecimal: ['false'],
  locale: ['en', 'en-us'],
};

export const openJson = fileOpener({
  name: JSON_FORMAT.name,
  options: [...TEXT_OPTIONS, ...LENIENCIES, 'primitivesAsString', 'inferTimestamp', ...Object.keys(LIMITED_OPTIONS)],
  infersFromAll: samplesAllFiles,
  describe: remembering(async (subject) => {
    const table = await describeJson(subject);
    return { ...(await textFileTable(JSON_FORMAT, table, subject.files)), insertOptions: () => insertOptionsOf(table) };
  }),
});

function insertOptionsOf({ syntax, corruptColumn, isInferred }: JsonTable): Record<string, string> {
  if (syntax.isMultiLine) throw unsupported('writing to a JSON table with the option "multiLine"');
  if (corruptColumn !== undefined) throw unsupported('writing to a JSON table with a column of malformed records');
  // An inferred column exists only while some record has its key.
  return isInferred ? { ignorenullfields: 'false' } : {};
}

async function describeJson({ location, files, options, schema, context }: FileSubject): Promise<JsonTable> {
  for (const [name, supported] of Object.entries(LIMITED_OPTIONS)) options.only(name, supported);
  const settings = readTextSettings(options, context);
  const leniencies = LENIENCIES.filter((name) => options.boolean(name));
  const base = { location, settings, syntax: { isMultiLine: options.boolean('multiLine'), leniencies } };
  const rules = {
    isAllText: options.boolean('primitivesAsString'),
    infersTimestamps: options.boolean('inferTimestamp'),
  };
  if (schema) return { ...base, ...declaredColumns(schema, settings) };
  const { fields, sawMalformed } = await inferFields({ ...base, fields: [], isInferred: false }, files, rules);
  return { ...base, ...inferredColumns(fields, settings, location, sawMalformed) };
}
