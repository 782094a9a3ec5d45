import { SqlError, SqlState } from '../../common/errors.js';
import { type FileSubject, type FileTable, remembering } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import type { Options } from '../options.js';
import type { SourceContext } from '../source.js';
import { textBytesOf } from '../text/sample.js';
import { readTextSettings, samplesAllFiles, TEXT_OPTIONS } from '../text/settings.js';
import { declaredColumns, schemaOf } from '../text/source.js';
import type { XmlSyntax } from './element.js';
import { sampleXml } from './infer.js';
import type { XmlSplit } from './read.js';

/** Spark's options of which only these values are supported. */
const LIMITED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  multiLine: ['true'],
  locale: ['en', 'en-us'],
  preferDate: ['true'],
  prefersDecimal: ['false'],
  rowValidationXSDPath: [],
  wildcardColName: [],
};

export const openXml = fileOpener({
  name: 'xml',
  options: [
    ...TEXT_OPTIONS.filter((name) => !['lineSep', 'splitBytes', 'multiLine'].includes(name)),
    'rowTag',
    // Only a writer needs it.
    'rootTag',
    'attributePrefix',
    'valueTag',
    'excludeAttribute',
    'ignoreNamespace',
    'ignoreSurroundingSpaces',
    'nullValue',
    'inferSchema',
    ...Object.keys(LIMITED_OPTIONS),
  ],
  infersFromAll: samplesAllFiles,
  describe: remembering(describe),
});

async function describe({ location, files, options, schema, context }: FileSubject): Promise<FileTable> {
  for (const [name, supported] of Object.entries(LIMITED_OPTIONS)) options.only(name, supported);
  const settings = readTextSettings(options, context);
  const columns = schema ? declaredColumns(schema, settings) : { fields: [], isInferred: true };
  const base = { location, settings, syntax: readSyntax(options, context), ...columns };
  const { fields, rowsPerByte } = await sampleXml(base, files, options.boolean('inferSchema') ?? true);
  if (!schema && fields.length === 0) {
    const rows = base.syntax.rowTag === undefined ? 'child of the root' : `<${base.syntax.rowTag}>`;
    const message = `cannot infer the columns of "${location}", since no ${rows} holds data`;
    throw new SqlError(SqlState.badFileFormat, message, { hint: 'Check rowTag, or give a schema.' });
  }
  const table = schema ? base : { ...base, fields };
  return {
    schema: schemaOf(table),
    statistics: { rows: Math.round(rowsPerByte * textBytesOf(files)), columns: [] },
    appliesRowFilter: false,
    usesFilters: false,
    splits: async (wanted): Promise<XmlSplit[]> =>
      wanted.map((file) => ({ rows: rowsPerByte * textBytesOf([file]), bytes: textBytesOf([file]), table, file })),
  };
}

function readSyntax(options: Options, { dialect }: SourceContext): XmlSyntax {
  const rowTag = dialect === 'spark' ? options.required('rowTag') : options.text('rowTag');
  if (rowTag !== undefined && !/^[^\s<>/]+$/.test(rowTag)) throw options.invalid('rowTag', 'the name of an element');
  return {
    rowTag,
    attributePrefix: options.text('attributePrefix') ?? '_',
    valueTag: options.text('valueTag') ?? '_VALUE',
    excludesAttributes: options.boolean('excludeAttribute') ?? false,
    ignoresNamespaces: options.boolean('ignoreNamespace') ?? false,
    trims: options.boolean('ignoreSurroundingSpaces') ?? true,
    nullValue: options.text('nullValue'),
  };
}
