import { BINARY, BOOLEAN, STRING } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { defineScalar, preparedOverload, type ScalarOverload } from '../define.js';
import type { Argument } from '../signature.js';
import { POSTGRES } from '../traits.js';
import { latin1Of } from './buffers.js';
import { LOWER_CASE } from './letter-case.js';
import { literalsOf, mapCharacters, matchingLiterals, parseLike, type TextTest, textTestOf } from './like-pattern.js';
import { seeingPadding } from './padding.js';
import { acceptsConstants, remembering } from './support.js';

const BACKSLASH = '\\';

function hasValidPattern(args: readonly Argument[], dialect: Dialect): boolean {
  let isFinished = true;
  const check = (pattern: string, escaper = BACKSLASH): void => {
    isFinished = !parseLike(pattern, escaper, dialect).isUnfinished;
  };
  return acceptsConstants<[string, string]>(args, check) && isFinished;
}

function matching(dialect: Dialect, compile: (pattern: string, escaper?: string) => TextTest): ScalarOverload {
  const prepare = () => {
    const testOf = remembering(compile);
    return (text: string, pattern: string, escaper: string) => testOf(pattern, escaper)(text);
  };
  return preparedOverload([STRING, STRING, STRING], BOOLEAN, prepare, {
    dialect,
    optional: 1,
    infallibleWith: (args) => hasValidPattern(args, dialect),
  });
}

function like(dialect: Dialect): ScalarOverload {
  const fastPaths = matchingLiterals((args) => {
    const [pattern, escaper = BACKSLASH] = args.slice(1).map((arg) => arg.constant);
    if (typeof pattern !== 'string' || typeof escaper !== 'string') return undefined;
    return literalsOf(parseLike(pattern, escaper, dialect));
  });
  return {
    ...matching(dialect, (pattern, escaper = BACKSLASH) => textTestOf(parseLike(pattern, escaper, dialect))),
    ...fastPaths,
  };
}

function ilike(dialect: Dialect): ScalarOverload {
  const lower = LOWER_CASE[dialect];
  return matching(dialect, (pattern, escaper = BACKSLASH) => {
    // Spark lowers the pattern as a whole, before it looks for escapes.
    const test =
      dialect === 'spark'
        ? textTestOf(parseLike(lower(pattern), escaper, dialect))
        : textTestOf(mapCharacters(parseLike(pattern, escaper, dialect), lower));
    return (text) => test(lower(text));
  });
}

const likeOfBinary = preparedOverload(
  [BINARY, BINARY, BINARY],
  BOOLEAN,
  () => {
    const testOf = remembering((pattern, escaper = BACKSLASH) => textTestOf(parseLike(pattern, escaper, 'postgres')));
    return (bytes, pattern, escaper) => testOf(latin1Of(pattern), escaper && latin1Of(escaper))(latin1Of(bytes));
  },
  { ...POSTGRES, optional: 1 },
);

export const likeFunctions = [
  defineScalar({
    name: 'like',
    doc: 'Whether the whole text fits a pattern, where % is any text and _ any one character. A backslash, or the character after ESCAPE, makes the next one ordinary.',
    overloads: [seeingPadding(like('postgres')), like('spark'), likeOfBinary],
    examples: [{ sql: "'flint' LIKE 'f_i%', '50%' LIKE '%!%' ESCAPE '!', 'Flint' LIKE 'f%'", result: 't | t | f' }],
  }),
  defineScalar({
    name: 'ilike',
    doc: 'LIKE without regard to case.',
    overloads: [seeingPadding(ilike('postgres')), ilike('spark')],
    examples: [{ sql: "'Éclair' ILIKE 'éC%'", result: 't' }],
  }),
];
