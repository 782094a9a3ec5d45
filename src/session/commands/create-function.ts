import { functionDefinitionOf, javascriptNamesOf } from '../../catalog/function-definition.js';
import type { Address, UserOverload } from '../../catalog/objects.js';
import { type DataType, sameType } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { checkSyntax } from '../../functions/javascript/sandbox.js';
import { analyzeFunction } from '../../planner/analyzer/analyze.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { addressFor, folderFor, refuseTemporaryInputs } from './create.js';

export function takes({ definition: { params } }: UserOverload, types: readonly DataType[]): boolean {
  return params.length === types.length && params.every((param, index) => sameType(param.type, types[index]));
}

/** PostgreSQL tells functions of one name apart by their parameter types. Spark has one function for each name. */
export const createFunction: Command<Syntax.CreateFunction> = {
  async run(statement, context) {
    const address = addressFor(statement, 'function', context);
    const definition = functionDefinitionOf(address.name, statement, context.dialect);
    const { body, comment } = statement;
    if (body.kind === 'javascript') {
      await checkSyntax({
        name: address.name,
        params: javascriptNamesOf(statement.parameters).join(', '),
        body: body.text,
      });
    }
    const existing = context.names.snapshot.get(address);
    const overloads = existing?.kind === 'function' ? existing.overloads : [];
    const types = definition.params.map((param) => param.type);
    const kept = overloads.filter((overload) => context.dialect === 'postgres' && !takes(overload, types));
    if (kept.length < overloads.length && !statement.orReplace) {
      const message = `function "${address.name}" already exists`;
      if (!statement.ifNotExists) throw new SqlError(SqlState.duplicateFunction, message);
      context.session.notify(`${message}, skipping`, 'NOTICE', SqlState.duplicateFunction);
      return done('CREATE FUNCTION');
    }
    const bindings = new Map<string, Address>();
    const { session, dialect, parameters } = context;
    // The body is checked without the overload that it replaces, so it cannot call itself.
    session.catalog.change(
      address,
      existing,
      kept.length > 0 ? { kind: 'function', address, overloads: kept } : undefined,
    );
    const checking = new StatementContext(session, dialect, parameters);
    await analyzeFunction(definition, checking.definitionContext(address, bindings));
    refuseTemporaryInputs(address, bindings);
    const { text } = statement as Syntax.Statement;
    const overload = { definition, statement: text, text: body.text, comment, bindings, folder: folderFor(address) };
    session.catalog.change(address, existing, { kind: 'function', address, overloads: [...kept, overload] });
    return done('CREATE FUNCTION');
  },
};
