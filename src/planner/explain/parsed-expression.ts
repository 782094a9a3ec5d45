// Unresolved expressions in Spark's notation, where a leading quote marks a name that is not resolved yet.
import type * as Syntax from '../../sql/syntax/index.js';

const INFIX_CALLS = new Map([
  ['like', 'LIKE'],
  ['ilike', 'ILIKE'],
  ['rlike', 'RLIKE'],
  ['similar_to', 'SIMILAR TO'],
]);

export function showParts(parts: readonly Syntax.Identifier[], separator = ', '): string {
  return parts.map((part) => part.name).join(separator);
}

/** Shows the expressions of one node of a plan, and collects the subqueries that they hold. */
export class ParsedExpressionPrinter {
  readonly subqueries: Syntax.Query[] = [];

  list(expressions: readonly Syntax.Expression[], separator = ', '): string {
    return expressions.map((expression) => this.show(expression)).join(separator);
  }

  item({ expression, alias, aliases }: Syntax.SelectItem): string {
    const shown = this.show(expression);
    if (aliases) return `${shown} AS (${showParts(aliases)})`;
    if (alias) return `${shown} AS ${alias.name}`;
    return expression.kind === 'Name' || expression.kind === 'Star' ? shown : `unresolvedalias(${shown})`;
  }

  /** The place of NULLs is shown only where it is written, as the dialect has not been applied yet. */
  sortItems(items: readonly Syntax.SortItem[]): string {
    const shown = items.map(({ expression, descending, nulls }) => {
      return `${this.show(expression)} ${descending ? 'DESC' : 'ASC'}${nulls ? ` NULLS ${nulls.toUpperCase()}` : ''}`;
    });
    return shown.join(', ');
  }

  window({ base, partitionBy, orderBy, frame }: Syntax.WindowSpec): string {
    const parts = [base?.name, this.list(partitionBy), this.sortItems(orderBy), this.frame(frame)];
    return `windowspecdefinition(${parts.filter(Boolean).join(', ')})`;
  }

  show(expression: Syntax.Expression): string {
    switch (expression.kind) {
      case 'Null':
        return 'null';
      case 'Default':
        return "'DEFAULT";
      case 'Boolean':
      case 'String':
      case 'TypedLiteral':
        return String(expression.value);
      case 'Number':
        return expression.text;
      case 'Binary':
        return `0x${Buffer.from(expression.value).toString('hex').toUpperCase()}`;
      case 'Interval':
        return `INTERVAL '${expression.value}'${showUnits(expression.units).toUpperCase()}`;
      case 'Parameter':
        return `$${expression.index}`;
      case 'Name':
        return `'${showParts(expression.parts, '.')}`;
      case 'Star': {
        const owner = expression.operand ? this.show(expression.operand) : showParts(expression.qualifier, '.');
        const except = expression.except.map((name) => `'${showParts(name, '.')}`).join(', ');
        return `${owner && `${owner}.`}*${except && ` EXCEPT (${except})`}`;
      }
      case 'Field':
        return `${this.show(expression.operand)}[${expression.name.name}]`;
      case 'Operator':
        if (expression.args.length === 1) return expression.operator + this.list(expression.args);
        return `(${this.list(expression.args, ` ${expression.operator} `)})`;
      case 'Compare': {
        const sides = [expression.left, expression.right];
        if (expression.operator === '<>') return `NOT (${this.list(sides, ' = ')})`;
        return `(${this.list(sides, ` ${expression.operator} `)})`;
      }
      case 'And':
      case 'Or':
        return `(${this.list(expression.operands, ` ${expression.kind.toUpperCase()} `)})`;
      case 'Not':
        return `NOT ${this.show(expression.operand)}`;
      case 'Is':
        return `is${expression.negated ? 'not' : ''}${expression.test}(${this.show(expression.operand)})`;
      case 'Between': {
        const args = this.list([expression.operand, expression.low, expression.high]);
        return `'between${expression.symmetric ? '_symmetric' : ''}(${args})`;
      }
      case 'InList':
        return `${this.show(expression.operand)} IN (${this.list(expression.values, ',')})`;
      case 'Quantified':
        return this.quantified(expression);
      case 'Subquery':
        return this.subquery(expression.mode === 'exists' ? 'exists' : `${expression.mode}-subquery`, expression.query);
      case 'Case':
        return this.caseWhen(expression);
      case 'Cast':
        return `${expression.orNull ? 'try_' : ''}cast(${this.show(expression.operand)} as ${showType(expression.type)})`;
      case 'Collate':
        return `collate(${this.show(expression.operand)}, ${showParts(expression.collation, '.')})`;
      case 'Call':
        return this.call(expression);
      case 'DatasetExpression':
        return expression.args ? `${expression.label}(${this.list(expression.args)})` : expression.label;
      case 'NamedArgument':
        return `${expression.name.name} => ${this.show(expression.value)}`;
      case 'Aliased':
        return `${this.show(expression.value)} AS ${expression.name.name}`;
      case 'Lambda': {
        const params = expression.params.map((param) => `lambda '${param.name}`).join(', ');
        return `lambdafunction(${this.show(expression.body)}, ${params}, false)`;
      }
    }
  }

  private subquery(label: string, query: Syntax.Query): string {
    this.subqueries.push(query);
    return `${label} []`;
  }

  private quantified({ left, operator, negated, quantifier, right }: Syntax.Quantified): string {
    const isIn = operator === '=' && quantifier === 'any' && 'query' in right;
    const test = isIn ? 'IN' : `${negated ? 'NOT ' : ''}${operator} ${quantifier}`.toUpperCase();
    return `${this.show(left)} ${test} (${'query' in right ? this.subquery('list', right.query) : this.show(right.array)})`;
  }

  private caseWhen({ operand, branches, otherwise }: Syntax.Case): string {
    const words = operand ? ['CASE', this.show(operand)] : ['CASE'];
    for (const { when, result } of branches) words.push('WHEN', this.show(when), 'THEN', this.show(result));
    if (otherwise) words.push('ELSE', this.show(otherwise));
    return `${words.join(' ')} END`;
  }

  private call(call: Syntax.Call): string {
    const { name, args } = call;
    if (call.implicit && args.length === 2) {
      if (name === 'subscript') return `${this.show(args[0])}[${this.show(args[1])}]`;
      const infix = INFIX_CALLS.get(name);
      if (infix) return this.list(args, ` ${infix} `);
    }
    const qualifier = call.qualifier ? `${showParts(call.qualifier, '.')}.` : '';
    const order = call.orderBy ? ` ORDER BY ${this.sortItems(call.orderBy)}` : '';
    const parts = [`'${qualifier}${name}(${call.distinct ? 'distinct ' : ''}${this.list(args)}${order})`];
    if (call.withinGroup) parts.push(`WITHIN GROUP (ORDER BY ${this.sortItems(call.withinGroup)})`);
    if (call.filter) parts.push(`FILTER (WHERE ${this.show(call.filter)})`);
    if (call.nulls) parts.push(`${call.nulls.toUpperCase()} NULLS`);
    if (call.over) parts.push(this.window(call.over));
    return parts.join(' ');
  }

  private frame(frame: Syntax.WindowFrame | undefined): string {
    if (!frame) return 'unspecifiedframe$()';
    const unit = { rows: 'RowFrame', range: 'RangeFrame', groups: 'GroupFrame' }[frame.unit];
    const bounds = `${this.bound(frame.start, 'preceding')}, ${this.bound(frame.end, 'following')}`;
    return `specifiedwindowframe(${unit}, ${bounds}${frame.exclude ? `, exclude ${frame.exclude}` : ''})`;
  }

  private bound(bound: Syntax.FrameBound, outwards: 'preceding' | 'following'): string {
    if ('offset' in bound) return (bound.kind === 'preceding' ? '-' : '') + this.show(bound.offset);
    return bound.kind === 'current' ? 'currentrow$()' : `unbounded${outwards}$()`;
  }
}

function showUnits(units: Syntax.IntervalUnits | undefined): string {
  if (!units) return '';
  return units.from === units.to ? ` ${units.from}` : ` ${units.from} to ${units.to}`;
}

function showType(type: Syntax.TypeName): string {
  switch (type.kind) {
    case 'NamedType':
      return type.modifiers.length > 0 ? `${type.name}(${type.modifiers.join(',')})` : type.name;
    case 'IntervalType':
      return `interval${showUnits(type.units)}`;
    case 'ArrayType':
      return `array<${showType(type.element)}>`;
    case 'MapType':
      return `map<${showType(type.key)},${showType(type.value)}>`;
    case 'StructType':
      return `struct<${type.fields.map((field) => `${field.name.name}:${showType(field.type)}`).join(',')}>`;
  }
}
