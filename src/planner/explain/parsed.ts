// The "Parsed Logical Plan": the syntax tree, drawn clause by clause as Spark draws its unresolved plans.
import type * as Syntax from '../../sql/syntax/index.js';
import { ParsedExpressionPrinter, showParts } from './parsed-expression.js';
import { showTree } from './tree.js';

interface Line {
  readonly label: string;
  readonly inputs: readonly Line[];
  /** The plans of its subqueries or common tables. */
  readonly inner?: readonly Line[];
}

const JOIN_TYPES: Record<Syntax.Join['type'], string> = {
  inner: 'Inner',
  cross: 'Cross',
  left: 'LeftOuter',
  right: 'RightOuter',
  full: 'FullOuter',
  semi: 'LeftSemi',
  anti: 'LeftAnti',
};

export function explainParsed(query: Syntax.Query): string {
  return draw(queryLine(query));
}

function draw(root: Line): string {
  return showTree(root, (node) => node.label, childrenOf).replace(/^([ :]*)[:+]- \0\n/gm, '');
}

/** Spark indents inner plans one step further than inputs. A nameless line above them does that, and is then dropped. */
function childrenOf({ inputs, inner }: Line): readonly Line[] {
  return inner?.length ? [{ label: '\0', inputs: inner }, ...inputs] : inputs;
}

function line(label: string, ...inputs: Line[]): Line {
  return { label, inputs };
}

/** A line whose label holds expressions. */
function lineWith(label: (printer: ParsedExpressionPrinter) => string, ...inputs: Line[]): Line {
  const printer = new ParsedExpressionPrinter();
  return { label: label(printer), inputs, inner: printer.subqueries.map(queryLine) };
}

function queryLine(query: Syntax.Query): Line {
  const { orderBy, distributeBy, sortBy, offset, limit } = query;
  let plan = bodyLine(query.body);
  if (orderBy) plan = lineWith((e) => `'Sort [${e.sortItems(orderBy)}], true`, plan);
  if (distributeBy) plan = lineWith((e) => `'RepartitionByExpression [${e.list(distributeBy)}]`, plan);
  if (sortBy) plan = lineWith((e) => `'Sort [${e.sortItems(sortBy)}], false`, plan);
  if (offset) plan = lineWith((e) => `'Offset ${e.show(offset)}`, plan);
  if (limit) {
    const count = new ParsedExpressionPrinter().show(limit) + (query.withTies ? ' WITH TIES' : '');
    plan = line(
      `'GlobalLimit ${count}`,
      lineWith((e) => `'LocalLimit ${e.show(limit)}`, plan),
    );
  }
  if (!query.with) return plan;
  const { tables } = query.with;
  const inner = tables.map((table) => aliased(queryLine(table.query), table));
  return { label: `CTE [${showParts(tables.map((table) => table.name))}]`, inputs: [plan], inner };
}

function bodyLine(body: Syntax.QueryBody): Line {
  switch (body.kind) {
    case 'Query':
      return queryLine(body);
    case 'Select':
      return selectLine(body);
    case 'Values':
      return lineWith((e) => `'UnresolvedInlineTable [${body.rows.map((row) => `[${e.list(row)}]`).join(', ')}]`);
    case 'SetOperation': {
      const inputs = body.inputs.map(bodyLine);
      if (body.operator === 'union') {
        const union = { label: "'Union false, false", inputs };
        return body.all ? union : line("'Distinct", union);
      }
      const label = `'${body.operator === 'except' ? 'Except' : 'Intersect'} ${body.all ? 'All true' : 'false'}`;
      return inputs.reduce((left, right) => line(label, left, right));
    }
  }
}

function selectLine(select: Syntax.Select): Line {
  const { where, groupBy, having, qualify, distinctOn, windows } = select;
  const items = (e: ParsedExpressionPrinter): string => select.items.map((item) => e.item(item)).join(', ');
  const tables = select.from.map(fromLine);
  let plan =
    tables.length > 0 ? tables.reduce((left, right) => line("'Join Inner", left, right)) : line('OneRowRelation');
  if (where) plan = lineWith((e) => `'Filter ${e.show(where)}`, plan);
  if (groupBy) plan = lineWith((e) => `'Aggregate [${showGroups(groupBy, e)}], [${items(e)}]`, plan);
  else plan = lineWith((e) => `'Project [${items(e)}]`, plan);
  if (having) plan = lineWith((e) => `'UnresolvedHaving ${e.show(having)}`, plan);
  if (qualify) plan = lineWith((e) => `'UnresolvedQualify ${e.show(qualify)}`, plan);
  if (select.distinct) plan = line("'Distinct", plan);
  if (distinctOn) plan = lineWith((e) => `'Deduplicate [${e.list(distinctOn)}]`, plan);
  for (const { name, spec } of windows ?? []) {
    plan = lineWith((e) => `'WithWindowDefinition [${name.name}=${e.window(spec)}]`, plan);
  }
  for (const { name, args } of select.hints?.toReversed() ?? []) {
    plan = lineWith((e) => `'UnresolvedHint ${name}, [${e.list(args)}]`, plan);
  }
  return plan;
}

function showGroups(groupBy: Syntax.GroupBy, e: ParsedExpressionPrinter): string {
  const showElements = (elements: readonly Syntax.GroupingElement[]): string => elements.map(showElement).join(', ');
  const showElement = (element: Syntax.GroupingElement): string => {
    if (element.kind === 'GroupingSets') return `groupingsets(${showElements(element.elements)})`;
    if (element.kind !== 'GroupingSet') return `${element.kind.toLowerCase()}(${showElements(element.sets)})`;
    return element.expressions.length === 1 ? e.list(element.expressions) : `(${e.list(element.expressions)})`;
  };
  return groupBy.all ? "'ALL" : showElements(groupBy.elements);
}

function fromLine(item: Syntax.FromItem): Line {
  switch (item.kind) {
    case 'Table':
      return aliased(line(`'UnresolvedRelation [${showParts(item.name)}], [], false`), item.alias);
    case 'File':
      return aliased(line(`'UnresolvedRelation [${item.path}], [], false`), item.alias);
    case 'Derived':
      return aliased(queryLine(item.query), item.alias);
    case 'AliasedFrom':
      return aliased(fromLine(item.input), item.alias);
    case 'TableFunction': {
      const calls = (e: ParsedExpressionPrinter): string =>
        item.calls.map(({ name, args }) => `[${name}], [${e.list(args)}]`).join(', ');
      return aliased(
        lineWith((e) => `'UnresolvedTableValuedFunction ${calls(e)}, false`),
        item.alias,
      );
    }
    case 'Join':
      return lineWith((e) => showJoin(item, e), fromLine(item.left), fromLine(item.right));
    case 'LateralView': {
      const columns = (item.columns ?? []).map((column) => `'${column.name}`).join(', ');
      const names = item.table ? `${item.table.name}, [${columns}]` : `[${columns}]`;
      const input = item.input ? fromLine(item.input) : line('OneRowRelation');
      return lineWith((e) => `'Generate ${e.show(item.call)}, ${item.outer}, ${names}`, input);
    }
    case 'Pivot':
      return lineWith((e) => showPivot(item, e), fromLine(item.input));
    case 'Unpivot': {
      const groups = (e: ParsedExpressionPrinter): string =>
        item.groups.map(({ columns }) => `List(${e.list(columns)})`).join(', ');
      const names = `${item.nameColumn.name}, [${showParts(item.valueColumns)}]`;
      return lineWith((e) => `'Unpivot List(${groups(e)}), ${names}`, fromLine(item.input));
    }
    case 'DatasetStep': {
      const label = item.label();
      return typeof label === 'string' ? line(label, ...item.inputs.map(fromLine)) : queryLine(label);
    }
    case 'Sample':
      return lineWith((e) => `'Sample ${e.show(item.amount)} ${item.unit.toUpperCase()}`, fromLine(item.input));
  }
}

function showJoin({ type, right, natural, using, on }: Syntax.Join, e: ParsedExpressionPrinter): string {
  const node = 'lateral' in right && right.lateral ? "'LateralJoin" : "'Join";
  if (natural) return `${node} NaturalJoin(${JOIN_TYPES[type]})`;
  if (using) return `${node} UsingJoin(${JOIN_TYPES[type]}, [${showParts(using)}])`;
  return on ? `${node} ${JOIN_TYPES[type]}, ${e.show(on)}` : `${node} ${JOIN_TYPES[type]}`;
}

function showPivot({ columns, values, aggregates }: Syntax.Pivot, e: ParsedExpressionPrinter): string {
  const showItems = (items: readonly Syntax.SelectItem[]): string =>
    items.map((item) => (item.alias ? e.item(item) : e.show(item.expression))).join(', ');
  return `'Pivot ${e.list(columns)}, [${showItems(values)}], [${showItems(aggregates)}]`;
}

function aliased(input: Line, alias: Syntax.TableAlias | undefined): Line {
  if (!alias) return input;
  const renamed = alias.columns ? line(`'UnresolvedSubqueryColumnAliases [${showParts(alias.columns)}]`, input) : input;
  return line(`'SubqueryAlias ${alias.name.name}`, renamed);
}
