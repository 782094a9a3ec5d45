// Spark names an output column by printing its expression. This follows it for the common forms.
import { STRING, typeName } from '../../columnar/types.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { resolveTypeName } from './type-names.js';

export function sparkName(node: Syntax.Expression): string {
  if (node.kind === 'Field' && node.operand.kind === 'Name') return node.name.name;
  let operand = node;
  while (operand.kind === 'Cast' || operand.kind === 'Collate') operand = operand.operand;
  return show(operand.kind === 'Name' ? operand : node);
}

const list = (nodes: readonly Syntax.Expression[]): string => nodes.map(show).join(', ');

function show(node: Syntax.Expression): string {
  switch (node.kind) {
    case 'Null':
    case 'Default':
      return node.kind.toUpperCase();
    case 'Boolean':
    case 'String':
      return String(node.value);
    case 'Number':
      return node.text;
    case 'Binary':
      return `X'${Buffer.from(node.value).toString('hex').toUpperCase()}'`;
    case 'TypedLiteral':
      return `${showType(node.type)} '${node.value}'`;
    case 'Interval':
      return `INTERVAL '${node.value}'${node.units ? showUnits(node.units) : ''}`;
    case 'Parameter':
      return `$${node.index}`;
    case 'Name':
      return node.parts[node.parts.length - 1].name;
    case 'Star':
      return '*';
    case 'Field':
      return `${show(node.operand)}.${node.name.name}`;
    case 'Operator':
      if (node.operator === '||') return `concat(${list(node.args)})`;
      if (node.args.length === 1) return `(${node.operator} ${show(node.args[0])})`;
      return `(${node.args.map(show).join(` ${node.operator} `)})`;
    case 'Compare':
      if (node.operator === '<>') return `(NOT (${show(node.left)} = ${show(node.right)}))`;
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case 'And':
    case 'Or':
      return node.operands.map(show).reduce((left, right) => `(${left} ${node.kind.toUpperCase()} ${right})`);
    case 'Not':
      return `(NOT ${show(node.operand)})`;
    case 'Is':
      return `(${show(node.operand)} IS ${node.negated ? 'NOT ' : ''}${node.test.toUpperCase()})`;
    case 'Between':
      return `between(${list([node.operand, node.low, node.high])})`;
    case 'InList':
      return `(${show(node.operand)} IN (${list(node.values)}))`;
    case 'Quantified':
      if ('query' in node.right) return `(${show(node.left)} IN (listquery()))`;
      return `(${show(node.left)} ${node.operator} ${node.quantifier.toUpperCase()} (${show(node.right.array)}))`;
    case 'Subquery':
      return `${node.mode === 'scalar' ? 'scalarsubquery' : node.mode}()`;
    case 'Case':
      return showCase(node);
    case 'Cast':
      return `${node.orNull ? 'TRY_CAST' : 'CAST'}(${show(node.operand)} AS ${showType(node.type)})`;
    case 'Collate':
      return show(node.operand);
    case 'Call':
      return showCall(node);
    case 'DatasetExpression':
      return node.args ? `${node.label}(${list(node.args)})` : node.label;
    case 'NamedArgument':
      return show(node.value);
    case 'Aliased':
      return `${show(node.value)} AS ${node.name.name}`;
    case 'Lambda':
      return `lambdafunction(${[show(node.body), ...node.params.map((param) => param.name)].join(', ')})`;
  }
}

function showType(node: Syntax.TypeName): string {
  const type = resolveTypeName(node, 'spark');
  return typeName(type.kind === 'string' ? STRING : type).toUpperCase();
}

function showUnits({ from, to }: Syntax.IntervalUnits): string {
  return (from === to ? ` ${from}` : ` ${from} to ${to}`).toUpperCase();
}

function showCase({ operand, branches, otherwise }: Syntax.Case): string {
  const shown = branches.map(
    ({ when, result }) => `WHEN ${operand ? `(${show(operand)} = ${show(when)})` : show(when)} THEN ${show(result)}`,
  );
  return `CASE ${shown.join(' ')}${otherwise ? ` ELSE ${show(otherwise)}` : ''} END`;
}

function showCall({ name, args, distinct, filter, over }: Syntax.Call): string {
  if (name === 'subscript') return `${show(args[0])}[${list(args.slice(1))}]`;
  if (name === 'like' && args.length === 2) return `${show(args[0])} LIKE ${show(args[1])}`;
  const shownArgs = name === 'count' && !distinct && args[0]?.kind === 'Star' ? '1' : list(args);
  const call = `${name}(${distinct ? 'DISTINCT ' : ''}${shownArgs})`;
  return call + (filter ? ` FILTER (WHERE ${show(filter)})` : '') + (over ? ` OVER (${showWindow(over)})` : '');
}

function showWindow({ base, partitionBy, orderBy }: Syntax.WindowSpec): string {
  const keys = orderBy.map(({ expression, descending, nulls = descending ? 'last' : 'first' }) => {
    return `${show(expression)} ${descending ? 'DESC' : 'ASC'} NULLS ${nulls.toUpperCase()}`;
  });
  const parts = [
    base?.name,
    partitionBy.length > 0 && `PARTITION BY ${list(partitionBy)}`,
    keys.length > 0 && `ORDER BY ${keys.join(', ')}`,
  ];
  return parts.filter(Boolean).join(' ');
}
