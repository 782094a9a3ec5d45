// The nodes of a Dataset, with the types that only the analyzer can give them.
import type { TableSource } from '../../connectors/source.js';
import type { FunctionContext } from '../../functions/define.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import type { BoundRelation, Scope } from './scope.js';

export interface Step extends Syntax.DatasetStep<Scope, BoundRelation, FunctionContext> {
  readonly inputs: readonly Step[];
  open?(context: FunctionContext): Promise<TableSource>;
}

export type SelfBinding = Syntax.DatasetExpression<Scope, Expression>;
