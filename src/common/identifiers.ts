// Which names PostgreSQL has to quote.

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

/** A name as PostgreSQL's quote_ident writes it. */
export function quoteIdentifier(name: string): string {
  const isPlain = /^[a-z_][a-z0-9_]*$/.test(name) && !RESERVED_WORDS.has(name) && !COLUMN_NAME_WORDS.has(name);
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}
