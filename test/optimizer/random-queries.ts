// Random nests of joins, subqueries and aggregates over small tables of integers. No query can fail, and none has
// more than one right answer.

export const TABLES: Readonly<Record<string, string>> = {
  t0: '(1, 1), (1, 2), (2, NULL), (NULL, 3), (3, 3), (0, 1)',
  t1: '(1, 2), (2, 2), (2, 2), (4, 0), (NULL, NULL)',
  t2: '(0, 3), (1, 1), (3, 2)',
};

interface Source {
  readonly sql: string;
  readonly columns: readonly string[];
}

export class QueryGenerator {
  private aliases = 0;

  constructor(private state: number) {}

  /** Two integer columns, `a` and `b`. It may use the `outer` columns. */
  query(depth: number, outer: readonly string[] = []): string {
    const { sql, columns } = this.from(depth, outer);
    const visible = [...columns, ...columns, ...outer];
    const rows = `FROM ${sql}${this.below(4) > 0 ? ` WHERE ${this.condition(depth, visible)}` : ''}`;
    const value = (): string => this.value(depth, visible);
    const own = (): string => this.pick(columns);
    const plain = (): string => `SELECT ${value()} AS a, ${value()} AS b ${rows}`;
    const inner = (): string => this.query(depth - 1, outer);
    return this.oneOf(
      plain,
      plain,
      plain,
      () => `SELECT DISTINCT ${own()} AS a, ${this.value(0, visible)} AS b ${rows}`,
      () => `SELECT ${own()} AS a, ${this.aggregate(columns)} AS b ${rows} GROUP BY 1`,
      () => `SELECT ${this.aggregate(columns)} AS a, ${this.aggregate(columns)} AS b ${rows}`,
      () => `SELECT ${own()} AS a, rank() OVER (PARTITION BY ${own()} ORDER BY ${own()})::int AS b ${rows}`,
      () => `${plain()} ORDER BY 1, 2 DESC LIMIT ${1 + this.below(3)} OFFSET ${this.below(2)}`,
      () =>
        depth > 0 ? `(${plain()}) ${this.pick(['UNION ALL', 'UNION', 'EXCEPT', 'INTERSECT'])} (${inner()})` : plain(),
      () => {
        if (depth <= 0) return plain();
        const filters = `${this.condition(0, ['x.a'])} AND ${this.condition(0, ['y.a', 'y.b'])}`;
        return `WITH c AS (${inner()}) SELECT x.a, y.b FROM c AS x JOIN c AS y ON x.b = y.b WHERE ${filters}`;
      },
    );
  }

  private from(depth: number, outer: readonly string[]): Source {
    let { sql, columns } = this.table(depth, outer);
    for (let joins = this.below(depth > 0 ? 4 : 2); joins > 0; joins--) {
      const type = this.pick(['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
      const isLateral = (type === 'INNER' || type === 'LEFT') && depth > 0 && this.below(5) === 0;
      const right = isLateral ? this.derived(depth, [...columns, ...outer]) : this.table(depth, outer);
      const key = `${this.pick(columns)} = ${this.pick(right.columns)}`;
      columns = [...columns, ...right.columns];
      const more = this.below(2) > 0 ? '' : ` AND ${this.condition(depth - 1, [...columns, ...outer])}`;
      sql += ` ${type} JOIN ${isLateral ? 'LATERAL ' : ''}${right.sql} ON ${key}${more}`;
    }
    return { sql, columns };
  }

  private table(depth: number, outer: readonly string[]): Source {
    return depth > 0 && this.below(5) === 0 ? this.derived(depth, outer) : this.aliased(this.pick(Object.keys(TABLES)));
  }

  private derived(depth: number, outer: readonly string[]): Source {
    return this.aliased(`(${this.query(depth - 1, outer)})`);
  }

  private aliased(sql: string): Source {
    const alias = `s${this.aliases++}`;
    return { sql: `${sql} AS ${alias}`, columns: [`${alias}.a`, `${alias}.b`] };
  }

  private aggregate(columns: readonly string[]): string {
    const call = this.pick(['count(', 'sum(', 'min(', 'max(', 'count(DISTINCT ', 'sum(DISTINCT ']);
    return `${call}${this.pick(columns)})::int`;
  }

  private value(depth: number, columns: readonly string[]): string {
    const column = (): string => this.pick(columns);
    if (this.below(3) > 0) return column();
    return this.oneOf(
      () => String(this.below(4)),
      () => `(${column()} + ${this.below(2)})`,
      () => `coalesce(${column()}, ${column()}, 1)`,
      () => `CASE WHEN ${this.condition(depth - 1, columns)} THEN ${this.value(depth, columns)} ELSE 2 END`,
      () => (depth > 0 ? this.scalarSubquery(depth, columns) : column()),
      () => (depth > 0 ? this.scalarSubquery(depth, columns) : column()),
    );
  }

  private scalarSubquery(depth: number, outer: readonly string[]): string {
    const { sql, columns } = this.table(depth, outer);
    const rows = `FROM ${sql} WHERE ${this.pick(columns)} ${this.pick(['=', '=', '<'])} ${this.pick(outer)}`;
    if (this.below(3) > 0) return `(SELECT ${this.aggregate(columns)} ${rows})`;
    return `(SELECT ${this.value(depth - 1, [...columns, ...outer])} ${rows} ORDER BY 1 LIMIT 1)`;
  }

  private condition(depth: number, columns: readonly string[]): string {
    const value = (): string => this.value(depth, columns);
    const operator = (): string => this.pick(['=', '=', '<', '>=', '<>']);
    const not = (): string => this.pick(['', 'NOT ']);
    const subquery = (): string => `(SELECT a FROM (${this.query(depth - 1, columns)}) AS q)`;
    const simple = [
      () => `${value()} ${operator()} ${value()}`,
      () => `${this.pick(columns)} ${operator()} ${this.below(3)}`,
      () => `${value()} IS ${not()}NULL`,
      () => `(${value()} IS ${not()}DISTINCT FROM ${value()})`,
      () => `${value()} ${not()}IN (1, ${this.pick(['2', '3', 'NULL'])})`,
      () => `${not()}(${this.condition(depth, columns)} AND ${this.condition(depth - 1, columns)})`,
      () => `(${this.condition(depth, columns)} OR ${this.condition(depth - 1, columns)})`,
    ];
    if (depth <= 0) return this.oneOf(...simple);
    return this.oneOf(
      ...simple,
      () => `${not()}EXISTS (${this.query(depth - 1, columns)})`,
      () => `${value()} ${not()}IN ${subquery()}`,
      () => `${value()} ${operator()} ${this.pick(['ANY', 'ALL'])} ${subquery()}`,
    );
  }

  private below(bound: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  private oneOf(...choices: (() => string)[]): string {
    return this.pick(choices)();
  }
}
