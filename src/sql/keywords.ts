import type { Dialect } from '../common/dialect.js';

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** PostgreSQL 15's reserved words, with those that it allows only as names of functions and types. */
export const RESERVED_WORDS = wordSet(`
  all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation
  column concurrently constraint create cross current_catalog current_date current_role current_schema current_time
  current_timestamp current_user default deferrable desc distinct do else end except false fetch for foreign freeze
  from full grant group having ilike in initially inner intersect into is isnull join lateral leading left like limit
  localtime localtimestamp natural not notnull null offset on only or order outer overlaps placing primary references
  returning right select session_user similar some symmetric table tablesample then to trailing true union unique
  user using variadic verbose when where window with`);

/** PostgreSQL takes these as names of columns and tables, yet quotes them when it prints a name. */
export const COLUMN_NAME_WORDS = wordSet(`
  between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int
  integer interval least national nchar none normalize nullif numeric out overlay position precision real row setof
  smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement xmlexists xmlforest
  xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`);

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

/** A name as PostgreSQL's quote_ident writes it. */
export function quoteIdentifier(name: string): string {
  const isPlain = /^[a-z_][a-z0-9_]*$/.test(name) && !RESERVED_WORDS.has(name) && !COLUMN_NAME_WORDS.has(name);
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}
