import { Options } from '../options.js';
import type { SourceOpener } from '../source.js';
import { readTextSettings, TEXT_OPTIONS } from '../text/settings.js';
import { declaredColumns, inferredColumns, openTextSource } from '../text/source.js';
import { JSON_FORMAT } from './format.js';
import { inferFields } from './infer.js';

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

export const openJson: SourceOpener = async (definition, context) => {
  const options = new Options(definition, [...TEXT_OPTIONS, ...Object.keys(LIMITED_OPTIONS)]);
  options.required('path');
  return openTextSource(JSON_FORMAT, definition, context, async (location, files) => {
    for (const [name, supported] of Object.entries(LIMITED_OPTIONS)) options.only(name, supported);
    const settings = readTextSettings(options, context);
    const base = { location, settings, syntax: { isMultiLine: options.boolean('multiLine') } };
    if (definition.schema) return { ...base, ...declaredColumns(definition.schema, settings) };
    const { fields, sawMalformed } = await inferFields({ ...base, fields: [], isInferred: false }, files);
    return { ...base, ...inferredColumns(fields, settings, location, sawMalformed) };
  });
};
