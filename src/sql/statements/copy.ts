import { parseText } from '../parser/constants.js';
import { parseLabel, parseOptionalIdentifierList, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, Option } from '../syntax/index.js';
import { parseOptionValue } from './options.js';

export function parseCopy(p: Parser, position: number): Command {
  const query = p.at('(') ? p.parenthesized(() => p.query()) : undefined;
  const table = query ? undefined : parseQualifiedName(p);
  const columns = table && parseOptionalIdentifierList(p);
  const direction = query ? p.expectOneOf('to') : p.expectOneOf('from', 'to');
  p.refuse('program');
  const path = p.acceptOneOf('stdin', 'stdout') ? undefined : parseText(p);
  p.accept('with');
  const options = p.at('(') ? p.parenthesizedList(() => parseOption(p)) : parseOldOptions(p);
  if (p.at('where')) throw p.unsupported('COPY ... WHERE');
  return { kind: 'Copy', direction, table, columns, query, path, options, position };
}

function parseOption(p: Parser): Option {
  const { name, position } = parseLabel(p);
  const key = name.toLowerCase();
  if (p.atOneOf(',', ')')) return { key, value: 'true', position };
  return { key, value: p.atOneOf('(', '*') ? parseColumns(p) : parseOptionValue(p), position };
}

/** `*`, or names joined by commas. */
function parseColumns(p: Parser): string {
  if (p.accept('*')) return '*';
  const parseNames = (): string => p.list(() => parseLabel(p).name).join(',');
  return p.at('(') ? p.parenthesized(parseNames) : parseNames();
}

function parseOldOptions(p: Parser): Option[] {
  const options: Option[] = [];
  while (!p.atEnd && !p.at('where')) {
    const { position } = p;
    const word = p.expectOneOf(
      'binary',
      'csv',
      'header',
      'freeze',
      'force',
      'delimiter',
      'null',
      'quote',
      'escape',
      'encoding',
    );
    if (word === 'binary' || word === 'csv') {
      options.push({ key: 'format', value: word, position });
    } else if (word === 'header' || word === 'freeze') {
      options.push({ key: word, value: 'true', position });
    } else if (word === 'force') {
      const key = p.accept('not', 'null') ? 'force_not_null' : `force_${p.expectOneOf('quote', 'null')}`;
      options.push({ key, value: parseColumns(p), position });
    } else {
      p.accept('as');
      options.push({ key: word, value: parseText(p), position });
    }
  }
  return options;
}
