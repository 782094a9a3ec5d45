// The kinds of object that CREATE, ALTER, DROP and COMMENT ON name.
import { wordSet } from '../../common/identifiers.js';
import type { Cursor } from '../parser/cursor.js';
import type { ObjectType } from '../syntax/index.js';

/** The first words of the other kinds that PostgreSQL or Spark has. */
const OTHER_OBJECTS = wordSet(`
  access aggregate cast collation constraint conversion database default domain event extension foreign group index
  language large materialized operator owned policy procedural procedure publication recursive role routine rule
  sequence server statistics subscription system tablespace text transform trigger trusted type unique user variable`);

export function parseObjectType(p: Cursor, statement: string): ObjectType {
  const type = p.acceptOneOf('table', 'view', 'function', 'schema');
  if (type) return type;
  // Spark's databases are schemas. PostgreSQL's are not, and there is only one.
  if (p.accept('namespace') || (p.dialect === 'spark' && p.accept('database'))) return 'schema';
  if (!OTHER_OBJECTS.has(p.token.key)) throw p.unexpected();
  const words = p.atOneOf('materialized', 'recursive', 'unique', 'foreign') ? [p.token, p.peek(1)] : [p.token];
  throw p.unsupported(`${statement} ${words.map((word) => word.key.toUpperCase()).join(' ')}`);
}

export function parseIfExists(p: Cursor): boolean {
  return p.accept('if', 'exists');
}

export function parseIfNotExists(p: Cursor): boolean {
  if (!p.accept('if', 'not')) return false;
  p.expect('exists');
  return true;
}
