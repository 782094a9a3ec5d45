// The code that updates a group's states with a row, merges states, and finishes them.
import { BIGINT } from '../../columnar/types.js';
import { overloadId } from '../../functions/registry.js';
import type { PartialAggregate } from '../../planner/physical/physical.js';
import { argumentOf } from '../../planner/plan/evaluate.js';
import type { AggregateCall } from '../../planner/plan/expression.js';
import { type StateSpec, stateTypeOf } from '../operators/states.js';
import { accumulatorSpecOf, aggregateLayoutOf, type StateLayout, usesFolds } from './aggregate-layout.js';
import { allOf, type Code, negated } from './code.js';
import { type ArrayAccess, arrayAccessOf, bindColumn, readColumn } from './columns.js';
import { compareValues } from './comparison.js';
import { emitExpression } from './expression.js';
import { GroupLookup } from './group-lookup.js';
import {
  type Binding,
  type Bindings,
  type Bytes,
  bind,
  bytesArguments,
  isPrimitive,
  isSafeNumber,
  isTrue,
  nullableValueOf,
  orNaN,
  type Term,
  termOfNullable,
  unlessNull,
  valueOfTerm,
} from './term.js';

const EXACT_SUM: StateSpec = { kind: 'sum', isExact: true };

function emitSquare(code: Code, { value }: Term): Term {
  return { type: BIGINT, isNull: 'false', value: code.constant('square', `multiplyWide(${value}, ${value})`) };
}

/** A column holds a sum of large squares as a numeric, which has room for it. */
function readState(code: Code, column: string, spec: StateSpec): Term {
  const term = readColumn(code, column, stateTypeOf(spec), 'row');
  if (spec.kind !== 'squares' || spec.fitsDecimal) return term;
  const value = code.constant(
    'squares',
    unlessNull(term, `readNumeric(${bytesArguments(term.bytes as Bytes)}).unscaled`, '0'),
  );
  return { type: BIGINT, isNull: term.isNull, value };
}

export class AggregateEmitter {
  private readonly table: string;
  private readonly access: ArrayAccess;
  private readonly lookup: GroupLookup;

  /** Unless the pipeline multiplies rows, the table has room for the whole call before it starts. */
  constructor(
    private readonly code: Code,
    private readonly aggregate: PartialAggregate,
    multipliesRows: boolean,
  ) {
    this.table = code.hoist('table', 'env.sink.table');
    this.access = arrayAccessOf(code, multipliesRows);
    this.lookup = new GroupLookup(code, this.table, this.access, multipliesRows);
  }

  /** Adds an input row. */
  emitUpdate(row: Bindings, hasLookAhead: boolean): void {
    const { code } = this;
    const expressions = this.aggregate.groups.map((group) => group.expression);
    const group = expressions.length === 0 ? '0' : this.lookup.emitForRow(expressions, row, hasLookAhead);
    for (const [index, state] of aggregateLayoutOf(this.aggregate).states.entries()) {
      const add = (): void => this.emitAdd(index, state, group, row);
      if (state.filter) code.block(`if (${isTrue(emitExpression(code, state.filter, row))})`, add);
      else add();
    }
  }

  /** Adds a row that another table gave: its keys, its states, and the hash of its keys. */
  emitMerge(): void {
    const { code } = this;
    const { keyTypes, states } = aggregateLayoutOf(this.aggregate);
    const keys = keyTypes.map((type, index) => readColumn(code, `batch.columns[${index}]`, type, 'row'));
    const group = code.variable('group', '0');
    if (keys.length > 0) {
      const hashes = code.hoist('hashes', `batch.columns[${keys.length + states.length}].values`);
      this.lookup.emitByHash(keys, code.constant('hash', `${hashes}[row]`), group);
    }
    for (const [index, { spec }] of states.entries()) {
      const partial = readState(code, `batch.columns[${keys.length + index}]`, spec);
      const state = this.stateAt(index);
      if (spec.kind === 'accumulator') code.line(`${state}.merge(${group}, ${partial.value});`);
      else if (spec.kind === 'count')
        code.line(`${this.access('counts', `${state}.values`)}[${group}] += ${partial.value};`);
      else {
        const fold = spec.kind === 'squares' ? EXACT_SUM : spec;
        code.block(`if (!${partial.isNull})`, () => this.emitFold(fold, state, group, partial));
      }
    }
  }

  private emitAdd(index: number, { spec, inputs, strictInputs }: StateLayout, group: string, row: Bindings): void {
    const { code } = this;
    const state = this.stateAt(index);
    const terms = inputs.map((input) => emitExpression(code, input, row));
    code.block(`if (${allOf(terms.slice(0, strictInputs).map((term) => negated(term.isNull)))})`, () => {
      if (spec.kind === 'count') code.line(`${this.access('counts', `${state}.values`)}[${group}]++;`);
      else if (spec.kind === 'squares') this.emitFold(EXACT_SUM, state, group, emitSquare(code, terms[0]));
      else if (spec.kind !== 'accumulator') this.emitFold(spec, state, group, terms[0]);
      else code.line(`${state}.add(${group}, [${terms.map((term) => nullableValueOf(code, term)).join(', ')}]);`);
    });
  }

  private emitFold(spec: StateSpec, state: string, group: string, term: Term): void {
    const { code } = this;
    if (!isPrimitive(term.type)) {
      const wanted = spec.kind === 'any' ? `${state}.values[${group}] === null` : 'true';
      code.block(`if (${wanted})`, () => code.line(`${state}.offer(${group}, ${valueOfTerm(code, term)});`));
      return;
    }
    const current = `${this.access('values', `${state}.values`)}[${group}]`;
    if (spec.kind === 'sum' && !spec.isExact) {
      code.line(`${current} += ${term.value} + 0;`);
    } else if (spec.kind === 'sum') {
      const sum = `${current} + ${term.value}`;
      const total = code.constant('total', orNaN(isSafeNumber(term), sum));
      code.line(
        `if (Math.abs(${total}) <= ${Number.MAX_SAFE_INTEGER}) ${current} = ${total}; else ${state}.carry(${group}, ${term.value});`,
      );
    } else {
      const seen = `${this.access('seen', `${state}.seen`)}[${group}]`;
      const stored: Term = { type: term.type, isNull: 'false', value: current };
      const isBetter =
        spec.kind === 'any' ? 'false' : compareValues(code, spec.kind === 'min' ? '<' : '>', term, stored);
      if (isSafeNumber(term) !== 'true')
        code.line(`if (!${isSafeNumber(term)}) ${state}.offerLarge(${group}, ${term.value}); else`);
      code.line(`if (${seen} === 0 || ${isBetter}) { ${current} = +${term.value}; ${seen} = 1; }`);
    }
  }

  private stateAt(index: number): string {
    return this.code.hoist('state', `${this.table}.states[${index}]`);
  }
}

/** Binds an aggregation's output to a row of its finished table. */
export function bindAggregateRow(code: Code, aggregate: PartialAggregate): Bindings {
  const { keyTypes, states, groupColumns, callColumns } = aggregateLayoutOf(aggregate);
  const types = [...keyTypes, ...states.map(({ spec }) => stateTypeOf(spec))];
  const column = (index: number): Binding => bindColumn(code, `batch.columns[${index}]`, types[index], 'row');
  const row = new Map(aggregate.groups.map((group, index) => [group.column.id, column(groupColumns[index])]));
  for (const [index, call] of aggregate.aggregates.entries()) {
    const terms = callColumns[index].map((at) =>
      readState(code, `batch.columns[${at}]`, states[at - keyTypes.length].spec),
    );
    row.set(call.column.id, bindResult(code, call, terms));
  }
  return row;
}

/** A numeric that can be approximated is not worked out for the groups that a comparison drops. */
function bindResult(code: Code, call: AggregateCall, states: readonly Term[]): Binding {
  if (!usesFolds(call) || !call.overload.folds?.approximate) return bind(emitFinish(code, call, states));
  return {
    term: () => code.once(call, () => emitFinish(code, call, states)),
    approximate: () => code.once(states, () => code.constant('near', callFinisher(code, call, 'approximate', states))),
  };
}

function emitFinish(code: Code, call: AggregateCall, states: readonly Term[]): Term {
  const { type } = call.column;
  if (!usesFolds(call)) {
    const accumulator = code.resource('accumulator', { kind: 'accumulator', spec: accumulatorSpecOf(call) });
    return termOfNullable(code, `${accumulator}.finish(${states[0].value})`, type);
  }
  if (!call.overload.folds?.finish) return { ...states[0], type };
  return termOfNullable(code, callFinisher(code, call, 'finish', states), type);
}

function callFinisher(
  code: Code,
  call: AggregateCall,
  entry: 'finish' | 'approximate',
  states: readonly Term[],
): string {
  const shape = { args: call.args.map(argumentOf), type: call.column.type };
  const finisher = code.resource(entry, { kind: 'finisher', overload: overloadId(call.overload), shape, entry });
  return `${finisher}(${states.map((state) => nullableValueOf(code, state)).join(', ')})`;
}
