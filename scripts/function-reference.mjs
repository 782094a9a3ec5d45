// Writes docs/functions.md from the definitions of the built-in functions. Build first.
import fs from 'node:fs';
import { typeName } from '../dist/columnar/types.js';
import { FUNCTION_FAMILIES } from '../dist/functions/registry.js';

const DIALECT_NAMES = { postgres: 'PostgreSQL', spark: 'Spark' };
const INTEGERS = ['tinyint', 'smallint', 'int', 'bigint'];
const GROUPS = [
  ['number', [...INTEGERS, 'float', 'double', 'decimal', 'numeric']],
  ['integer', INTEGERS],
];
/** A longer list of signatures is cut short. */
const MAX_SIGNATURES = 12;

function showKinds(kinds) {
  const group = GROUPS.find(([, members]) => members.every((kind) => kinds.includes(kind)));
  const rest = kinds.filter((kind) => !group?.[1].includes(kind)).map(showKind);
  return [...(group ? [group[0]] : []), ...rest].join('|');
}

function showKind(kind) {
  return kind === 'timestamp' || kind === 'timestamptz' ? typeName({ kind }) : kind;
}

function showParam(param) {
  switch (param.kind) {
    case 'anyOf':
      return param.kinds ? showKinds(param.kinds) : 'any';
    case 'variable':
      return param.name;
    case 'arrayOf':
      return `array<${showParam(param.element)}>`;
    case 'mapOf':
      return `map<${showParam(param.key)},${showParam(param.value)}>`;
    case 'lambda':
      return `(${param.params.map(showParam).join(', ')}) -> ${showParam(param.returns)}`;
    default:
      return typeName(param);
  }
}

function showSignature(name, { params, optional = 0, repeats = 0, paramNames = [], returns, sql, withinGroup }) {
  const shown = params.map((param, at) => {
    const text = sql ? param : [paramNames[at], showParam(param)].filter(Boolean).join(' ');
    if (at >= params.length - repeats) return `${text}...`;
    return at >= params.length - repeats - optional ? `[${text}]` : text;
  });
  const result = returns && typeof returns !== 'function' ? `: ${showParam(returns)}` : '';
  if (!/^\w/.test(name)) return [...shown.slice(0, -1), name, shown.at(-1)].join(' ') + result;
  if (withinGroup) return `${name}(${shown.slice(1).join(', ')}) WITHIN GROUP (ORDER BY ${shown[0]})${result}`;
  return `${name}(${shown.join(', ')})${result}`;
}

function signaturesOf({ name, overloads, dialect }) {
  const dialectsBySignature = new Map();
  for (const overload of overloads) {
    const signature = showSignature(name, overload);
    dialectsBySignature.set(signature, new Set(dialectsBySignature.get(signature)).add(overload.dialect ?? dialect));
  }
  const lines = [...dialectsBySignature].map(([signature, [first, ...others]]) =>
    first && others.length === 0 ? `${signature}  -- ${DIALECT_NAMES[first]}` : signature,
  );
  return lines.length > MAX_SIGNATURES ? [...lines.slice(0, MAX_SIGNATURES / 2), '...'] : lines;
}

function showExample({ sql, result, dialect }, definition) {
  const note = (dialect ?? definition.dialect) === 'spark' ? '  -- dialect spark' : '';
  return [`SELECT ${sql};${note}`, ...result.split('\n').map((row) => `--> ${row}`)];
}

function showDefinition(definition) {
  const names = [definition.name, ...(definition.aliases ?? [])].map((name) => `\`${name}\``).join(', ');
  const examples = definition.examples.flatMap((example) => showExample(example, definition));
  return [`### ${names}`, definition.doc, ['```sql', ...signaturesOf(definition), '', ...examples, '```'].join('\n')];
}

const families = Object.entries(FUNCTION_FAMILIES).filter(([, definitions]) => definitions.length > 0);
const anchorOf = (heading) => heading.toLowerCase().replaceAll(',', '').replaceAll(' ', '-');
const byName = (a, b) => Number(a.name > b.name) - Number(a.name < b.name);

const blocks = [
  '# Functions and operators',
  'This page is written by `node scripts/function-reference.mjs` from the definitions in `src/functions`. ' +
    'The tests run every example.',
  'Every function can be called in both [dialects](dialects.md). A signature marked with a dialect is that ' +
    "dialect's meaning, and the other uses it only when it has none that fits. Types have Spark's names: " +
    "`timestamp` is PostgreSQL's `timestamptz`, and `timestamp_ntz` its `timestamp`. " +
    'A NULL argument gives NULL, and aggregates skip NULLs, unless the entry says otherwise.',
  families.map(([family]) => `- [${family}](#${anchorOf(family)})`).join('\n'),
  ...families.flatMap(([family, definitions]) => [
    `## ${family}`,
    ...definitions.toSorted(byName).flatMap(showDefinition),
  ]),
];

const page = new URL('../docs/functions.md', import.meta.url);
fs.mkdirSync(new URL('.', page), { recursive: true });
fs.writeFileSync(page, `${blocks.join('\n\n')}\n`);
