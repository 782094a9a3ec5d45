import { parseText } from '../parser/constants.js';
import { parseLabel, parseOptionalIdentifierList, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, CopyOption } from '../syntax/index.js';
import { parseOptionValue } from './options.js';

export function parseCopy(p: Parser, position: number): Command {
  // The oldest spellings of two options stand outside the list.
  const leading: CopyOption[] = p.accept('binary') ? [{ key: 'format', value: 'binary', position }] : [];
  const query = p.at('(') ? p.parenthesized(() => p.query()) : undefined;
  const table = query ? undefined : parseQualifiedName(p);
  const columns = table && parseOptionalIdentifierList(p);
  const direction = query ? p.expectOneOf('to') : p.expectOneOf('from', 'to');
  p.refuse('program');
  const path = p.acceptOneOf('stdin', 'stdout') ? undefined : parseText(p);
  if (p.accept('using', 'delimiters') || p.accept('delimiters')) {
    leading.push({ key: 'delimiter', value: parseText(p), position });
  }
  p.accept('with');
  const options = [...leading, ...(p.at('(') ? p.parenthesizedList(() => parseOption(p)) : parseOldOptions(p))];
  const where = direction === 'from' && p.accept('where') ? p.expression() : undefined;
  return { kind: 'Copy', direction, table, columns, query, path, options, where, position };
}

function parseOption(p: Parser): CopyOption {
  const { name, position } = parseLabel(p);
  const key = name.toLowerCase();
  if (p.atOneOf(',', ')')) return { key, value: 'true', position };
  return p.atOneOf('(', '*') ? { key, ...parseColumns(p), position } : { key, value: parseOptionValue(p), position };
}

function parseColumns(p: Parser): Pick<CopyOption, 'value' | 'columns'> {
  if (p.accept('*')) return { value: '*' };
  const columns = p.at('(') ? p.parenthesizedList(() => parseLabel(p)) : p.list(() => parseLabel(p));
  return { value: columns.map(({ name }) => name).join(','), columns };
}

function parseOldOptions(p: Parser): CopyOption[] {
  const options: CopyOption[] = [];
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
      options.push({ key, ...parseColumns(p), position });
    } else {
      p.accept('as');
      options.push({ key: word, value: parseText(p), position });
    }
  }
  return options;
}
