// The functions and operators that query jsonb by a SQL/JSON path.
import { formatJsonb, type JsonValue, parseJson } from '../../../columnar/text/json.js';
import { BOOLEAN, type DataType, JSONB, STRING } from '../../../columnar/types.js';
import type { Row, Value } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { defineGenerator, defineScalar, type FunctionDefinition, type ScalarOverload } from '../../define.js';
import type { Signature } from '../../signature.js';
import { postgresRegex, type Regex } from '../../string/regex/regex.js';
import { remembering } from '../../string/support.js';
import { evaluatePath, hasItems, unlessUnsuited } from './path-evaluate.js';
import { parseJsonPath } from './path-syntax.js';

interface Search {
  readonly items: Generator<JsonValue>;
  readonly isLax: boolean;
  /** Data that does not suit the path ends the search, and is no error. */
  readonly isSilent: boolean;
}

const SIGNATURE: Signature = {
  params: [JSONB, STRING, JSONB, BOOLEAN],
  optional: 2,
  paramNames: ['target', 'path', 'vars', 'silent'],
  defaults: [undefined, undefined, '{}', false],
};

/** like_regex has XQuery's flags, in which s and m say what a line break means. */
function compileRegex(pattern: string, flags = ''): Regex {
  if (/[^imsq]/.test(flags)) throw unsupported(`like_regex with the flags "${flags}"`);
  const letterCase = flags.includes('i') ? 'i' : '';
  if (flags.includes('q')) return postgresRegex(pattern, `${letterCase}q`);
  const [byLine, whole] = flags.includes('s') ? 'ws' : 'np';
  return postgresRegex(pattern, letterCase + (flags.includes('m') ? byLine : whole));
}

function searching<Result>(answer: (search: Search) => Result, silentByDefault = false) {
  return (): ((json: string, text: string, vars?: string, isSilent?: boolean) => Result) => {
    const pathOf = remembering(parseJsonPath);
    const regexOf = remembering(compileRegex);
    const matches = (text: string, pattern: string, flags: string): boolean => regexOf(pattern, flags).test(text);
    return (json, text, vars = '{}', isSilent = silentByDefault) => {
      const path = pathOf(text);
      const variables = parseJson(vars);
      if (!(variables instanceof Map)) throw invalidParameter('"vars" argument is not an object');
      return answer({
        items: evaluatePath(path, { root: parseJson(json), variables, matches }),
        isLax: path.isLax,
        isSilent,
      });
    };
  };
}

function attempt<T>({ isSilent }: Search, work: () => T): T | null {
  return isSilent ? (unlessUnsuited(work) ?? null) : work();
}

function allItems(search: Search): JsonValue[] {
  const found: JsonValue[] = [];
  attempt(search, () => {
    for (const item of search.items) found.push(item);
  });
  return found;
}

const exists = (search: Search): Value => attempt(search, () => hasItems(search.items, search.isLax));

function match(search: Search): Value {
  const [item, ...others] = allItems(search);
  if (others.length === 0 && (item === null || typeof item === 'boolean')) return item;
  if (search.isSilent) return null;
  throw new SqlError(SqlState.singletonJsonItemRequired, 'single boolean result is expected');
}

function scalar(returns: DataType, answer: (search: Search) => Value): ScalarOverload[] {
  return [{ ...SIGNATURE, returns, prepare: searching(answer), unbounded: true }];
}

function operator(answer: (search: Search) => Value): ScalarOverload[] {
  return [{ params: [JSONB, STRING], returns: BOOLEAN, prepare: searching(answer, true), unbounded: true }];
}

export const jsonPathFunctions: readonly FunctionDefinition[] = [
  defineGenerator({
    name: 'jsonb_path_query',
    doc: 'A row for each item that a SQL/JSON path selects. Like its kin, it takes an object of variables, and whether to pass over errors in the data.',
    overloads: [
      {
        ...SIGNATURE,
        columns: () => [{ name: 'jsonb_path_query', type: JSONB }],
        prepare: searching((search) => allItems(search).map((item): Row => [formatJsonb(item)])),
      },
    ],
    examples: [{ sql: `jsonb_path_query('[1, 5, 9]', '$[*] ? (@ > $least)', '{"least": 2}')`, result: '5\n9' }],
  }),
  defineScalar({
    name: 'jsonb_path_query_array',
    doc: 'The items that a SQL/JSON path selects, as a JSON array.',
    overloads: scalar(JSONB, (search) => formatJsonb(allItems(search))),
    examples: [{ sql: `jsonb_path_query_array('[{"age": 80}, {"age": 9}]', '$.age')`, result: '[80, 9]' }],
  }),
  defineScalar({
    name: 'jsonb_path_query_first',
    doc: 'The first item that a SQL/JSON path selects, or NULL.',
    overloads: scalar(JSONB, (search) => allItems(search).slice(0, 1).map(formatJsonb).at(0) ?? null),
    examples: [{ sql: "jsonb_path_query_first('[1, 5, 9]', '$[last]')", result: '9' }],
  }),
  defineScalar({
    name: 'jsonb_path_exists',
    doc: 'Whether a SQL/JSON path selects any item.',
    overloads: scalar(BOOLEAN, exists),
    examples: [{ sql: "jsonb_path_exists('[1, 5]', '$[*] ? (@ > 5)')", result: 'f' }],
  }),
  defineScalar({
    name: 'jsonb_path_match',
    doc: 'The value of a SQL/JSON path that is a condition.',
    overloads: scalar(BOOLEAN, match),
    examples: [{ sql: "jsonb_path_match('[1, 5]', '$.size() == 2')", result: 't' }],
  }),
  defineScalar({
    name: '@?',
    doc: 'Like jsonb_path_exists, but NULL where the data does not suit the path.',
    overloads: operator(exists),
    examples: [{ sql: "'{}'::jsonb @? 'strict $.age'", result: 'NULL' }],
  }),
  defineScalar({
    name: '@@',
    doc: 'Like jsonb_path_match, but NULL where the data does not suit the path.',
    overloads: operator(match),
    examples: [{ sql: "'[1, 5]'::jsonb @@ '$[*] > 2'", result: 't' }],
  }),
];
