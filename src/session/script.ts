// Reads a client's text into statements, each in the dialect that it is meant in.

import { findSystemRelation } from '../catalog/system/relations.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError } from '../common/errors.js';
import type { Steps } from '../common/steps.js';
import { type Named, namedIn } from '../planner/analyzer/named.js';
import { type NextStatement, parseNext } from '../sql/parse.js';
import type * as Syntax from '../sql/syntax/index.js';
import { partsOf } from '../sql/syntax/name.js';
import type { ParsedStatement } from './prepared.js';
import type { Settings } from './settings/settings.js';

const UNDOES_SETTINGS = new Set(['ResetSetting', 'Discard', 'Rollback', 'RollbackTo']);
const SYSTEM_NAME = /pg_|information_schema/i;
const BLANKS = /[\s;]*/y;

export class Script {
  private offset = 0;
  /** Read and not yet taken, the next one last. */
  private readonly ahead: ParsedStatement[] = [];
  private mentionsSystem?: boolean;

  constructor(private readonly text: string) {}

  get needsReading(): boolean {
    return this.ahead.length === 0;
  }

  get isAtEnd(): boolean {
    if (!this.needsReading) return false;
    BLANKS.lastIndex = this.offset;
    BLANKS.test(this.text);
    return BLANKS.lastIndex === this.text.length;
  }

  /** Reads as far ahead as it can, so that a syntax error stops a script before any of it runs. */
  *take(settings: Settings): Steps<ParsedStatement | undefined> {
    if (!this.needsReading) return this.ahead.pop();
    const { dialect } = settings;
    for (let next = yield* this.read(dialect); next; next = yield* this.read(dialect)) {
      this.ahead.push(next);
      if (mayChangeDialect(next.syntax, settings)) break;
    }
    return this.ahead.reverse().pop();
  }

  /** Of a text that may hold only one statement. */
  *takeOnly(dialect: Dialect, refusal: () => SqlError): Steps<ParsedStatement | undefined> {
    const statement = yield* this.read(dialect);
    if (yield* this.read(statement?.dialect ?? dialect)) throw refusal();
    return statement;
  }

  private *read(usual: Dialect): Steps<ParsedStatement | undefined> {
    if (this.offset === this.text.length) return undefined;
    if (this.offset > 0) yield;
    const catalogQuery = usual === 'postgres' ? undefined : yield* this.nextIfCatalogQuery();
    const next = catalogQuery ?? (yield* parseNext(this.text, this.offset, usual));
    this.offset = next?.end ?? this.text.length;
    return next && { syntax: next.statement, dialect: catalogQuery ? 'postgres' : usual };
  }

  /** Tools write their catalog queries for PostgreSQL, whatever dialect the connection is in. */
  private *nextIfCatalogQuery(): Steps<NextStatement | undefined> {
    this.mentionsSystem ??= SYSTEM_NAME.test(this.text);
    if (!this.mentionsSystem) return undefined;
    try {
      const next = yield* parseNext(this.text, this.offset, 'postgres');
      return namedIn(next?.statement).some(isSystemRelation) ? next : undefined;
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }
}

/** After such a statement, the rest of a script may have to be read in another dialect. */
function mayChangeDialect(syntax: Syntax.Statement, settings: Settings): boolean {
  if (syntax.kind === 'SetSetting') return syntax.name.toLowerCase() === 'dialect';
  return UNDOES_SETTINGS.has(syntax.kind) && settings.wasEverSet('dialect');
}

function isSystemRelation(node: Named): boolean {
  return node.kind === 'Table' && findSystemRelation(partsOf(node.name), []) !== undefined;
}
