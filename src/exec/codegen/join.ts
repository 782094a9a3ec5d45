// Probing a join's table (operators/join-table.ts) from inside a pipeline.
import { BOOLEAN, type DataType, INT } from '../../columnar/types.js';
import { isIntegerKey } from '../../planner/physical/key-filters.js';
import { emitsBuildRows, type Join, keepsUnmatchedProbeRows } from '../../planner/physical/physical.js';
import { conjunctsOf, type Expression } from '../../planner/plan/expression.js';
import type { JoinLayout } from '../operators/join-table.js';
import { allOf, anyOf, type Code, negated } from './code.js';
import { bindBatch, bindColumn, readColumn } from './columns.js';
import { compareValues, notDistinct } from './comparison.js';
import { emitExpression, emitSkipUnless } from './expression.js';
import { emitHash, emitHashUnlessAhead, emitKey, isOwnKey, keyTypeOf } from './keys.js';
import { type Binding, type Bindings, bind, isSafeNumber, isTrue, nullTerm, type Term } from './term.js';

/** Writes the rest of the pipeline. It is the last thing in a loop's body, so it may `continue`. */
export type Consume = (row: Bindings) => void;

/** A table's columns are the build side's output, then any key that is not one of those, then the hash. */
export function joinLayoutOf(join: Join): JoinLayout {
  const types: DataType[] = join.build.output.map((column) => column.type);
  const keys = join.keys.map(({ build, nullSafe }) => {
    const own = build.kind === 'Column' && isOwnKey(build.type);
    const position = own
      ? join.build.output.findIndex(({ id }) => id === build.id)
      : types.push(keyTypeOf(build.type)) - 1;
    return { position, nullSafe, isInteger: isIntegerKey(build.type) };
  });
  return { types: keys.length > 0 ? [...types, INT] : types, keys, marksRows: emitsBuildRows(join) };
}

export function emitBuildRow(code: Code, join: Join, row: Bindings): Term[] {
  const terms = join.build.output.map((column) => emitExpression(code, column, row));
  if (join.keys.length === 0) return terms;
  const keys = join.keys.map((key) => emitKey(code, emitExpression(code, key.build, row)));
  const computed = joinLayoutOf(join).keys.flatMap(({ position }, index) =>
    position < terms.length ? [] : [keys[index]],
  );
  return [...terms, ...computed, { type: INT, isNull: 'false', value: emitHash(code, keys) }];
}

/** The condition that a key is in a KeySet, which must not be null, and the key's offset in it. */
function keySetTest(code: Code, keySet: string, key: Term): { holds: string; offset: string } {
  const [min, span] = ['min', 'span'].map((part) => code.hoist(part, `${keySet} === null ? 0 : ${keySet}.${part} * 1`));
  const bits = code.hoist('bits', `${keySet} === null ? null : ${keySet}.bits`);
  const isNumber = allOf([negated(key.isNull), isSafeNumber(key)]);
  const offset = code.constant('offset', `${isNumber} ? ${key.value} - ${min} : -1`);
  return {
    holds: `(${offset} >= 0 && ${offset} <= ${span} && (${bits}[${offset} >> 5] & (1 << ${offset})) !== 0)`,
    offset,
  };
}

export class ProbeEmitter {
  private readonly layout: JoinLayout;
  private readonly keys: readonly Term[];

  constructor(
    private readonly code: Code,
    private readonly join: Join,
    private readonly table: string,
    private readonly probeRow: Bindings,
    private readonly hasLookAhead: boolean,
  ) {
    this.layout = joinLayoutOf(join);
    this.keys = join.keys.map((key) => emitKey(code, emitExpression(code, key.probe, probeRow)));
  }

  emit(consume: Consume): void {
    const { type, buildSide, mark } = this.join;
    if (mark) this.emitMark(mark.column.id, mark.test, consume);
    else if (type !== 'semi' && type !== 'anti') this.emitPairs(consume);
    else if (buildSide === 'left') this.emitMarkingOfBuildRows();
    else {
      this.code.line(`if (${type === 'semi' ? '!' : ''}${this.emitHasMatch()}) continue;`);
      consume(this.probeRow);
    }
  }

  private emitPairs(consume: Consume): void {
    const { code, join } = this;
    const markBuildRow = (match: string): void => {
      if (emitsBuildRows(join)) code.line(`${this.part('marks')}[${match}] = 1;`);
    };
    if (!keepsUnmatchedProbeRows(join)) {
      this.forEachMatch((match, row) => {
        markBuildRow(match);
        consume(row);
      });
      return;
    }
    // One more turn, with no build row, pads a probe row that had no match. So the rest is written only once.
    const matched = code.variable('matched', 'false');
    const next = code.variable('next', this.firstCandidate());
    code.block(`while (${next} >= 0 || !${matched})`, () => {
      const match = code.constant('match', next);
      const isPadding = code.constant('isPadding', `${match} < 0`);
      code.block(`if (!${isPadding})`, () => {
        code.line(`${next} = ${this.candidateAfter(match)};`);
        this.skipUnlessMatch(match, this.joinedRow(match));
        if (join.type === 'single') code.line(`if (${matched}) failSecondRow();`);
        markBuildRow(match);
      });
      code.line(`${matched} = true;`);
      consume(this.joinedRow(match, isPadding));
    });
  }

  private emitHasMatch(): string {
    const found = this.code.variable('found', 'false');
    const search = (): void => this.forEachMatch(() => this.code.line(`${found} = true; break;`));
    if (!this.hasResidual() && this.hasOneIntegerKey()) {
      const keySet = this.part('keySets[0]');
      this.code.block(`if (${keySet} !== null)`, () => {
        this.code.line(`${found} = ${keySetTest(this.code, keySet, this.keys[0]).holds};`);
      });
      this.code.block('else', search);
    } else {
      search();
    }
    return found;
  }

  private emitMarkingOfBuildRows(): void {
    const { code } = this;
    const marks = this.part('marks');
    const skipMarked = (match: string): void => code.line(`if (${marks}[${match}] === 1) continue;`);
    this.forEachMatch(
      (match) => {
        // Whoever marked this row is marking all the others with its key.
        if (!this.hasResidual()) code.line(`if (${marks}[${match}] === 1) break;`);
        code.line(`${marks}[${match}] = 1;`);
      },
      this.hasResidual() ? skipMarked : undefined,
    );
  }

  private emitMark(id: number, test: Expression | undefined, consume: Consume): void {
    const { code } = this;
    let mark: Term;
    if (test) {
      const [isNull, value] = [code.variable('isNull', 'false'), code.variable('found', 'false')];
      this.forEachMatch((_, row) => {
        const term = emitExpression(code, test, row);
        code.line(`if (${isTrue(term)}) { ${value} = true; ${isNull} = false; break; }`);
        code.line(`if (${term.isNull}) ${isNull} = true;`);
      });
      mark = { type: BOOLEAN, isNull, value };
    } else {
      const value = this.emitHasMatch();
      const isUnknown = (): string =>
        code.constant(
          'isNull',
          `!${value} && ${this.part('rows')} > 0 && (${this.keys[0].isNull} || ${this.part('hasNullKey')})`,
        );
      mark = { type: BOOLEAN, isNull: this.join.nullAware ? isUnknown() : 'false', value };
    }
    consume(new Map([...this.probeRow, [id, bind(mark)]]));
  }

  private forEachMatch(body: (match: string, row: Bindings) => void, before?: (match: string) => void): void {
    const first = this.firstCandidate();
    const match = this.code.name('match');
    this.code.block(`for (let ${match} = ${first}; ${match} >= 0; ${match} = ${this.candidateAfter(match)})`, () => {
      before?.(match);
      const row = this.joinedRow(match);
      this.skipUnlessMatch(match, row);
      body(match, row);
    });
  }

  /** The first build row that may match, or -1. */
  private firstCandidate(): string {
    const { code, keys } = this;
    if (keys.length === 0) {
      code.line(`if (${code.hoist('cancelled', 'env.cancelled')}[0] !== 0) failCancelled();`);
      return `${this.part('rows')} > 0 ? 0 : -1`;
    }
    const first = code.variable('first', '-1');
    const [heads, shift] = [this.part('heads'), this.part('shift | 0')];
    const byHash = (): void =>
      code.line(`${first} = ${heads}[${emitHashUnlessAhead(code, keys, this.hasLookAhead)} >>> ${shift}];`);
    const hasNull = anyOf(keys.filter((_, index) => !this.join.keys[index].nullSafe).map((key) => key.isNull));
    if (this.hasOneIntegerKey()) {
      const keySet = this.part('keySets[0]');
      code.block(`if (${keySet} !== null)`, () => {
        const { holds, offset } = keySetTest(code, keySet, keys[0]);
        code.line(
          `if ${holds} ${first} = ${heads}[Math.imul(${offset}, ${this.part('multiplier | 0')}) >>> ${shift}];`,
        );
      });
      code.block(`else if (${negated(hasNull)})`, byHash);
    } else {
      code.block(`if (${negated(hasNull)})`, byHash);
    }
    return first;
  }

  private candidateAfter(match: string): string {
    if (this.keys.length === 0) return `${match} + 1 < ${this.part('rows')} ? ${match} + 1 : -1`;
    return `${this.part('chain')} === null ? -1 : ${this.part('chain')}[${match}]`;
  }

  private skipUnlessMatch(match: string, row: Bindings): void {
    const { code } = this;
    const compareKeys = (): void => {
      for (const [index, { position, nullSafe }] of this.layout.keys.entries()) {
        const stored = readColumn(code, `${this.table}.columns[${position}]`, this.layout.types[position], match);
        const key = this.keys[index];
        code.line(
          `if (!${nullSafe ? notDistinct(code, key, stored) : compareValues(code, '=', key, stored)}) continue;`,
        );
      }
    };
    if (this.hasOneIntegerKey()) code.block(`if (!${this.part('hasBucketPerKey')})`, compareKeys);
    else compareKeys();
    emitSkipUnless(code, this.join.residual, row);
  }

  private joinedRow(match: string, isAbsent?: string): Bindings {
    const row = new Map(this.probeRow);
    for (const [index, { id, type }] of this.join.build.output.entries()) {
      const binding = bindColumn(this.code, `${this.table}.columns[${index}]`, type, match, isAbsent);
      row.set(id, { ...binding, buildRow: match });
    }
    return row;
  }

  private hasResidual(): boolean {
    return conjunctsOf(this.join.residual).length > 0;
  }

  private hasOneIntegerKey(): boolean {
    const { keys } = this.layout;
    return keys.length === 1 && keys[0].isInteger && !keys[0].nullSafe;
  }

  private part(name: string): string {
    return this.code.hoist(name.replace(/\W.*/, ''), `${this.table}.${name}`);
  }
}

/** Binds a row of the join's second pass, whose batch is the build side's output and then the marks. */
export function bindBuildRow(code: Code, join: Join): Bindings {
  const marks = code.hoist('marks', `batch.columns[${join.build.output.length}].values`);
  code.line(`if (${marks}[row] === ${join.type === 'semi' ? 0 : 1}) continue;`);
  const padding = join.probe.output.map(({ id, type }): [number, Binding] => [id, bind(nullTerm(type))]);
  return new Map([...padding, ...bindBatch(code, join.build.output)]);
}
