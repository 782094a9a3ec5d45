// XPath 1.0 over XML in a string. The parser reads nothing but the string: no external entities, and no DTD.
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
} from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import { defineScalar, preparedOverload, type ScalarFunction } from '../define.js';
import { loadXmldom, onFirstUse } from '../libraries.js';
import { SPARK } from '../traits.js';
import { remembering } from './support.js';

interface Scope {
  readonly node: unknown;
  readonly allowAnyNamespaceForNoPrefix: boolean;
}

/** The package documents parse(), but its type declarations leave it out. */
interface Path {
  evaluateString(scope: Scope): string;
  evaluateNumber(scope: Scope): number;
  evaluateBoolean(scope: Scope): boolean;
  select(scope: Scope): { readonly nodeValue: string | null }[];
}

type Evaluate = (path: Path, scope: Scope) => Value;

const loadXpath = onFirstUse<{ parse(path: string): Path }>('xpath');

function parseXml(xml: string): unknown {
  const { DOMParser, onWarningStopParsing } = loadXmldom();
  try {
    return new DOMParser({ onError: onWarningStopParsing }).parseFromString(xml, 'text/xml');
  } catch (error) {
    throw new SqlError(SqlState.invalidXmlDocument, 'invalid XML document', { detail: (error as Error).message });
  }
}

function prepareXpath(evaluate: Evaluate): (xml: string, path: string) => Value {
  const pathOf = remembering((path) => loadXpath().parse(path));
  return (xml, path) => {
    if (xml === '' || path === '') return null;
    // The package and Spark would each match such elements in a way of their own.
    if (/<[\w.-]+:/.test(xml)) throw unsupported('XPath over elements with a namespace prefix');
    const scope = { node: parseXml(xml), allowAnyNamespaceForNoPrefix: true };
    try {
      return evaluate(pathOf(path), scope);
    } catch (error) {
      throw invalidParameter(`invalid XPath '${path}': ${(error as Error).message}`);
    }
  };
}

/** Java's conversion: NaN gives 0, and what is too large gives the nearest limit. */
function wholeNumber(path: Path, scope: Scope, bits: 32 | 64): bigint {
  const limit = 2 ** (bits - 1);
  const number = path.evaluateNumber(scope) || 0;
  return number >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(number, -limit)));
}

function xpathFunction(
  name: string,
  type: DataType,
  doc: string,
  [path, result]: [string, string],
  evaluate: Evaluate,
): ScalarFunction {
  return defineScalar({
    name,
    ...SPARK,
    doc,
    overloads: [
      preparedOverload([STRING, STRING], type, () => prepareXpath(evaluate), { unbounded: true, unstoppable: true }),
    ],
    examples: [{ sql: `${name}('<a><n>1</n><n>2.5</n></a>', '${path}')`, result }],
  });
}

const asNumber = (type: string): string => `The value of an XPath over XML, as ${type}. What is not a number gives`;
const asDouble: Evaluate = (path, scope) => path.evaluateNumber(scope);

export const xpathFunctions = [
  xpathFunction(
    'xpath',
    arrayType(STRING),
    'The text and attribute nodes that an XPath selects in XML. An element gives NULL.',
    ['a/n/text()', '{1,2.5}'],
    (path, scope) => path.select(scope).map((node) => node.nodeValue ?? null),
  ),
  xpathFunction(
    'xpath_string',
    STRING,
    'The text of the first node that an XPath selects in XML.',
    ['a/n[2]', '2.5'],
    (path, scope) => path.evaluateString(scope),
  ),
  xpathFunction(
    'xpath_boolean',
    BOOLEAN,
    'Whether an XPath over XML is true, or selects anything.',
    ['a/m', 'f'],
    (path, scope) => path.evaluateBoolean(scope),
  ),
  {
    ...xpathFunction('xpath_double', DOUBLE, `${asNumber('a double')} NaN.`, ['sum(a/n)', '3.5'], asDouble),
    aliases: ['xpath_number'],
  },
  xpathFunction('xpath_float', FLOAT, `${asNumber('a float')} NaN.`, ['sum(a/n)', '3.5'], (path, scope) =>
    Math.fround(path.evaluateNumber(scope)),
  ),
  xpathFunction('xpath_long', BIGINT, `${asNumber('a bigint')} 0.`, ['sum(a/n)', '3'], (path, scope) =>
    wide(wholeNumber(path, scope, 64)),
  ),
  xpathFunction('xpath_int', INT, `${asNumber('an int')} 0.`, ['sum(a/n)', '3'], (path, scope) =>
    Number(wholeNumber(path, scope, 32)),
  ),
  xpathFunction('xpath_short', SMALLINT, `${asNumber('a smallint')} 0.`, ['count(a/n)', '2'], (path, scope) =>
    Number(BigInt.asIntN(16, wholeNumber(path, scope, 32))),
  ),
];
