// Calls in FROM: range(), generators, users' table functions and plain functions, and LATERAL VIEW.
import { BIGINT, type DataType, isIntegral, structType } from '../../columnar/types.js';
import { addWide, type Wide } from '../../columnar/wide.js';
import { SqlState, unsupported } from '../../common/errors.js';
import { RECORD_FUNCTIONS } from '../../functions/json/postgres/records.js';
import { functionsNamed } from '../../functions/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { extend } from '../plan/columns.js';
import { type GeneratorCall, literal } from '../plan/expression.js';
import { type LogicalPlan, ONE_ROW, outputOf } from '../plan/logical.js';
import { bindArguments } from './arguments.js';
import { hasBuiltin, resolveBuiltin } from './builtins.js';
import { checkQualifier, refuseAggregateSyntax } from './calls.js';
import { assign, castTo, fold, requireConstant, settle } from './coerce.js';
import { fieldsOf } from './fields.js';
import { generatorCallOf } from './generators.js';
import { project, renamed } from './plans.js';
import { aliased } from './relations.js';
import {
  type BoundRelation,
  bindExpression,
  errorAt,
  innerScope,
  locating,
  newColumn,
  type Scope,
  scopeColumns,
} from './scope.js';
import { findSqlFunction, inlineTableFunction } from './sql-functions.js';
import { resolveTypeName } from './type-names.js';

/** `scope` has the columns to its left. */
export function bindTableFunction(node: Syntax.TableFunction, lateral: Scope): BoundRelation {
  const scope = innerScope(lateral, [], 'functions in FROM');
  const { name } = node.calls[0];
  const plan = locating(node.position, 'unplaced', () => planCalls(node, scope));
  const columns = scopeColumns(outputOf(plan), [name]);
  const alias = node.alias?.name.name ?? name;
  if (columns.length === (node.ordinality ? 2 : 1) && !node.alias?.columns) {
    // In PostgreSQL, the alias of a function of one value names the value too.
    if (columns[0].name === name) columns[0] = { ...columns[0], name: alias };
    else if (scope.dialect === 'postgres' && columns[0].name === 'value' && alias !== 'value') {
      columns.push({ ...columns[0], name: alias, hidden: true });
    }
  }
  return aliased({ plan, columns }, node.alias);
}

function planCalls(node: Syntax.TableFunction, scope: Scope): LogicalPlan {
  const calls = node.calls.flatMap((call) =>
    call.name === 'unnest' && call.args.length > 1 ? call.args.map((arg) => ({ ...call, args: [arg] })) : call,
  );
  calls.forEach(refuseAggregateSyntax);
  const [first] = calls;
  if (node.definitions || RECORD_FUNCTIONS.has(first.name)) return planRecords(node, scope);
  const userCall = calls.length === 1 && findSqlFunction(first, 'table', scope);
  if (userCall || (calls.length === 1 && first.name === 'range')) {
    if (node.ordinality) throw unsupported(`WITH ORDINALITY on ${first.name}()`);
    return userCall ? inlineTableFunction(userCall, first, scope) : bindRange(first, scope);
  }
  const ordinality = node.ordinality ? newColumn('ordinality', BIGINT, scope) : undefined;
  if (calls.length === 1 && !hasBuiltin(first.name, 'generator')) {
    const value = settle(bindExpression(first, scope), scope);
    const plan = project(ONE_ROW, fieldsOf(value) ?? [{ name: first.name, expression: value }], scope);
    return extend(plan, ordinality ? [{ column: ordinality, expression: literal(1, BIGINT) }] : []);
  }
  const generators = calls.map((call) => spreadingStructs(bindGenerator(call, scope), scope));
  const series = generators.length === 1 && !ordinality && seriesAsRange(generators[0], scope);
  return series || { kind: 'Generate', child: ONE_ROW, generators, outer: false, ordinality };
}

/** The query says what the columns are: json_to_record(x) AS t(a int, b text). */
function planRecords({ calls, definitions, ordinality, position }: Syntax.TableFunction, scope: Scope): LogicalPlan {
  const [call] = calls;
  if (!definitions || !RECORD_FUNCTIONS.has(call.name) || calls.length > 1 || ordinality) {
    const message = `a column definition list is ${definitions ? 'only allowed' : 'required'} for a function returning "record"`;
    throw errorAt({ position }, SqlState.syntaxError, message);
  }
  const fields = definitions.map(({ name, type }) => ({ name: name.name, type: resolveTypeName(type, scope.dialect) }));
  const args = [...bindArguments(call, scope), { value: literal(null, structType(fields)) }];
  const generator = generatorCallOf(call.name, resolveBuiltin(call.name, args, scope), scope);
  return { kind: 'Generate', child: ONE_ROW, generators: [generator], outer: false };
}

/** In FROM, PostgreSQL's unnest() makes a column of each field of a struct. */
function spreadingStructs(call: GeneratorCall, scope: Scope): GeneratorCall {
  if (call.name !== 'unnest' || scope.dialect !== 'postgres') return call;
  const [value] = call.args;
  if (value.type.kind !== 'array' || value.type.element.kind !== 'struct') return call;
  return generatorCallOf('inline', resolveBuiltin('inline', [{ value }], scope), scope);
}

function bindGenerator(call: Syntax.Call, scope: Scope): GeneratorCall {
  checkQualifier(call);
  if (!hasBuiltin(call.name, 'generator') && functionsNamed(call.name).length > 0) {
    throw errorAt(call, SqlState.wrongObjectType, `${call.name} is not a generator`);
  }
  const resolution = resolveBuiltin(call.name, bindArguments(call, scope), scope, {
    position: call.position,
    accepts: (definition) => definition.kind === 'generator',
  });
  return generatorCallOf(call.name, resolution, scope);
}

/** range(end) or range(start, end[, step[, partitions]]) */
function bindRange(call: Syntax.Call, scope: Scope): LogicalPlan {
  if (call.args.length < 1 || call.args.length > 4) {
    throw errorAt(call, SqlState.undefinedFunction, 'range takes one to four arguments');
  }
  const values = call.args.map((arg): Wide => {
    const number = assign(bindExpression(arg, scope), BIGINT, 'argument of range', arg, scope);
    const value = requireConstant(number, 'an argument of range', arg, scope);
    if (value === null) throw errorAt(arg, SqlState.nullValueNotAllowed, 'an argument of range must not be null');
    return (value as Wide | undefined) ?? 1;
  });
  const [start, end, step = 1] = values.length === 1 ? [0, values[0]] : values;
  if (step === 0) throw errorAt(call, SqlState.invalidParameterValue, 'step size cannot equal zero');
  return { kind: 'Range', column: newColumn('id', BIGINT, scope), start, end, step };
}

/** Unlike a generator, a Range is read in parallel and has a known size. */
function seriesAsRange({ name, args, columns: [column] }: GeneratorCall, scope: Scope): LogicalPlan | undefined {
  if (name !== 'generate_series' || !isIntegral(column.type)) return undefined;
  const values = args.map((arg) => fold(arg, scope)).map((arg) => (arg.kind === 'Literal' ? arg.value : null));
  const [start, last, step = 1] = values as Wide[];
  if (values.includes(null) || step === 0) return undefined;
  const counter = newColumn(column.name, BIGINT, scope);
  const range: LogicalPlan = { kind: 'Range', column: counter, start, end: addWide(last, step > 0 ? 1 : -1), step };
  const type: DataType = column.type;
  return type.kind === 'bigint'
    ? range
    : project(range, [{ name: column.name, expression: castTo(counter, type, scope) }], scope);
}

export function bindLateralView(node: Syntax.LateralView, input: BoundRelation, outer: Scope): BoundRelation {
  refuseAggregateSyntax(node.call);
  const generator = bindGenerator(node.call, innerScope(outer, input.columns, 'LATERAL VIEW'));
  if (node.columns && node.columns.length < generator.columns.length) {
    const message = `${node.call.name} needs an alias for each of its ${generator.columns.length} columns`;
    throw errorAt(node, SqlState.invalidColumnReference, message);
  }
  const generated = scopeColumns(generator.columns, node.table ? [node.table.name] : []);
  return {
    plan: { kind: 'Generate', child: input.plan, generators: [generator], outer: node.outer },
    columns: [...input.columns, ...renamed(generated, node.columns, node.call.name)],
  };
}
