// The code that finds a row's group in an operators/group-table.ts, and adds the group if it is new.
import { isFloating, isWide } from '../../columnar/types.js';
import type { Expression } from '../../planner/plan/expression.js';
import { isDeterministic } from '../../planner/plan/expression-tree.js';
import { RECENT_BITS } from '../operators/group-table.js';
import { allOf, type Code, negated } from './code.js';
import { type ArrayAccess, isNullIn, writeColumn } from './columns.js';
import { emitExpression } from './expression.js';
import { emitHashUnlessAhead, emitKey } from './keys.js';
import { type Binding, type Bindings, bytesArguments, isPrimitive, isSafeNumber, type Term } from './term.js';

type Origin = NonNullable<Binding['origin']>;

export class GroupLookup {
  constructor(
    private readonly code: Code,
    private readonly table: string,
    private readonly access: ArrayAccess,
    private readonly mustReserve: boolean,
  ) {}

  /** Hashing and comparing text is slow, so it first tries numbers that are known to settle the text. */
  emitForRow(keys: readonly Expression[], row: Bindings, hasLookAhead: boolean): string {
    const { code } = this;
    const group = code.variable('group', '-1');
    const lookUp = (): void => {
      const terms = keys.map((key) => emitKey(code, emitExpression(code, key, row)));
      this.emitByHash(terms, emitHashUnlessAhead(code, terms, hasLookAhead), group);
    };
    const bindingOf = (key: Expression): Binding | undefined => (key.kind === 'Column' ? row.get(key.id) : undefined);
    const isInteger = ({ type }: Expression): boolean => isPrimitive(type) && !isFloating(type);
    const slow = keys.filter((key) => !isInteger(key)).map(bindingOf);
    const origins = slow.flatMap((binding) => binding?.origin ?? []);
    const buildRows = [...new Set(slow.flatMap((binding) => binding?.buildRow ?? []))];
    const isSettled = slow.every((binding) => binding?.origin || binding?.buildRow) && keys.every(isDeterministic);

    if (origins.length === keys.length) {
      this.emitByCodes(origins, group, lookUp);
    } else if (isSettled && keys.some((key) => !isPrimitive(key.type))) {
      const isOpen = (key: Expression): boolean =>
        isInteger(key) && !buildRows.includes(bindingOf(key)?.buildRow ?? '');
      const numbers = keys.filter(isOpen).map((key) => emitExpression(code, key, row));
      this.emitByRecent(origins, buildRows, numbers, group, lookUp);
    } else {
      lookUp();
    }
    return group;
  }

  emitByHash(keys: readonly Term[], hash: string, group: string): void {
    const { code, table, access } = this;
    if (this.mustReserve) code.line(`if (${table}.size === ${table}.capacity) ${table}.reserve(1);`);
    const [slots, mask] = [access('slots', `${table}.slots`), access('mask', `(${table}.mask | 0)`)];
    const builders = keys.map((_, index) => code.hoist('keys', `${table}.keys[${index}]`));
    const slot = code.name('slot');
    code.block(`for (let ${slot} = (${hash} << 1) & ${mask}; ; ${slot} = (${slot} + 2) & ${mask})`, () => {
      code.line(`${group} = ${slots}[${slot}];`);
      code.block(`if (${group} < 0)`, () => {
        code.line(`${group} = ${slots}[${slot}] = ${table}.size++;`);
        code.line(`${slots}[${slot} + 1] = ${access('hashes', `${table}.hashes`)}[${group}] = ${hash};`);
        for (const [index, key] of keys.entries()) writeColumn(code, builders[index], group, key, access);
        code.line('break;');
      });
      const sameKeys = keys.map((key, index) => this.isStoredKey(builders[index], group, key));
      code.line(`if (${slots}[${slot} + 1] === ${hash} && ${sameKeys.join(' && ')}) break;`);
    });
  }

  /** When every key comes as a small dictionary, the codes together index an array of groups. */
  private emitByCodes(origins: readonly Origin[], group: string, lookUp: () => void): void {
    const { code } = this;
    const known = code.hoist('groups', `${this.table}.groupsByCodes(${this.columnsOf(origins)})`);
    const combined = code.variable('combined', '0');
    code.block(`if (${known} !== null)`, () => {
      for (const origin of origins) {
        const entries = code.hoist('entries', `${code.hoist('column', origin.column)}.starts.length + 1`);
        code.line(`${combined} = ${combined} * ${entries} + ${this.codeOf(origin)};`);
      }
      code.line(`${group} = ${known}[${combined}];`);
    });
    code.block(`if (${group} < 0)`, () => {
      lookUp();
      code.line(`if (${known} !== null) ${known}[${combined}] = ${group};`);
    });
  }

  /** A small cache of groups, tagged with dictionary codes, rows of joined tables and the keys that are integers. */
  private emitByRecent(
    origins: readonly Origin[],
    buildRows: readonly string[],
    numbers: readonly Term[],
    group: string,
    lookUp: () => void,
  ): void {
    const { code } = this;
    const width = origins.length + buildRows.length + numbers.length + 1;
    const recent = code.hoist('recent', `${this.table}.recentGroups(${this.columnsOf(origins)}, ${width})`);
    const fits = numbers.map((term) =>
      allOf([negated(term.isNull), isSafeNumber(term), `(${term.value} | 0) === +${term.value}`]),
    );
    const isTagged = code.constant('isTagged', allOf([`${recent} !== null`, ...fits]));
    const values = [
      ...origins.map((origin) => this.codeOf(origin)),
      ...buildRows,
      ...numbers.map(({ value }) => `${value} | 0`),
    ];
    const tags = values.map((value) => code.constant('tag', `${isTagged} ? ${value} : 0`));
    // The first tag is added as it is, so that neighbouring rows of a table do not displace each other.
    const mixed = tags.slice(1).reduce((hash, tag) => `Math.imul(${hash} ^ ${tag}, -1640531535)`, '0');
    const at = code.constant(
      'at',
      `((${tags[0]} + (${mixed} >>> ${32 - RECENT_BITS})) & ${(1 << RECENT_BITS) - 1}) * ${width}`,
    );
    const matches = tags.map((tag, index) => `${recent}[${at} + ${index + 1}] === ${tag}`);
    code.line(`if (${allOf([isTagged, ...matches])}) ${group} = ${recent}[${at}] - 1;`);
    code.block(`if (${group} < 0)`, () => {
      lookUp();
      code.block(`if (${isTagged})`, () => {
        for (const [index, value] of [`${group} + 1`, ...tags].entries())
          code.line(`${recent}[${at} + ${index}] = ${value};`);
      });
    });
  }

  private columnsOf(origins: readonly Origin[]): string {
    return `[${origins.map((origin) => this.code.hoist('column', origin.column)).join(', ')}]`;
  }

  /** 0 for NULL, and else one more than the dictionary's code. */
  private codeOf({ column, row }: Origin): string {
    const part = (name: string): string => this.code.hoist(name, `${this.code.hoist('column', column)}.${name}`);
    return `(${isNullIn(part('validity'), row)} ? 0 : ${part('codes')}[${row}] + 1)`;
  }

  private isStoredKey(builder: string, group: string, key: Term): string {
    const storedIsNull = isNullIn(`${builder}.validity`, group);
    return `(${key.isNull} ? ${storedIsNull} : ${this.isStoredValue(builder, group, key)} && !${storedIsNull})`;
  }

  private isStoredValue(builder: string, group: string, { type, value, bytes }: Term): string {
    if (bytes) {
      const offsets = this.access('offsets', `${builder}.offsets`);
      return `sameBytes(${builder}.data, ${offsets}[${group}], ${offsets}[${group} + 1], ${bytesArguments(bytes)})`;
    }
    const stored = `${this.access('values', `${builder}.values`)}[${group}]`;
    if (type.kind === 'boolean') return `(${stored} !== 0) === ${value}`;
    if (isFloating(type)) return `(${stored} === ${value} || (${value} !== ${value} && ${stored} !== ${stored}))`;
    if (!isWide(type)) return `${stored} === ${value}`;
    return `(typeof ${value} === 'number' ? ${stored} : wideAt(${builder}, ${group})) === ${value}`;
  }
}
