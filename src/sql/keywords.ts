import type { Dialect } from '../common/dialect.js';
import { RESERVED_WORDS, wordSet } from '../common/identifiers.js';

/** Spark takes nearly any word as a name. These few stay reserved, so that a slip is reported where it is. */
const RESERVED_IN_SPARK = wordSet(`
  and as case else except false from having intersect join not null on or select then true union using when where`);

export function isReserved(word: string, dialect: Dialect): boolean {
  return (dialect === 'spark' ? RESERVED_IN_SPARK : RESERVED_WORDS).has(word);
}

/** Reserved words that name a function when a parenthesis follows. */
export const RESERVED_FUNCTION_NAMES = wordSet(`
  and any array binary collate collation current_catalog current_date current_schema current_time current_timestamp
  current_user ilike in isnull left like localtime localtimestamp or right session_user some user window`);

/** Functions that are called without parentheses. */
export const NILADIC_FUNCTIONS = wordSet(`
  current_catalog current_date current_role current_schema current_time current_timestamp current_user localtime
  localtimestamp session_user user`);

/** Words that may follow an expression or a table, and so are never an alias without AS. */
export const CLAUSE_WORDS = wordSet(`
  as cross except fetch for from full group having inner intersect into join lateral left limit natural offset on
  order returning right select tablesample union using where window with`);

export const NORMAL_FORMS = ['nfc', 'nfd', 'nfkc', 'nfkd'] as const;
