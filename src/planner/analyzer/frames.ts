// Window frames.
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { BIGINT, INTERVAL, isIntegral, isNumber } from '../../columnar/types.js';
import type { Interval, Numeric, Value } from '../../columnar/values.js';
import { SqlState, unsupported } from '../../common/errors.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, type FrameBound, literal, type SortKey, type WindowFrame } from '../plan/expression.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { callScalar } from './builtins.js';
import { assign, castTo, requireConstant } from './coerce.js';
import { withoutModifiers } from './parameters.js';
import { compareValues } from './predicates.js';
import { bindExpression, errorAt, type Scope } from './scope.js';
import { isUntyped } from './untyped.js';

const UNBOUNDED = { kind: 'unbounded' } as const;
const TEMPORAL_KINDS = new Set(['date', 'time', 'timestamp', 'timestamptz', 'interval']);

export function bindFrame(spec: Syntax.WindowSpec, orderBy: readonly SortKey[], scope: Scope): WindowFrame {
  const { frame } = spec;
  if (!frame && orderBy.length === 0) return { unit: 'rows', start: UNBOUNDED, end: UNBOUNDED };
  if (!frame) return { unit: 'range', start: UNBOUNDED, end: { kind: 'current' } };
  if (frame.unit === 'groups' && orderBy.length === 0) {
    throw errorAt(spec, SqlState.windowingError, 'GROUPS mode requires an ORDER BY clause');
  }
  const [start, end] = [frame.start, frame.end].map((bound): FrameBound => {
    if (!('offset' in bound)) return { kind: bound.kind };
    const offset = bindExpression(bound.offset, scope);
    if (columnsUsedBy(offset).size > 0) {
      throw errorAt(bound.offset, SqlState.invalidColumnReference, 'a frame offset must not contain variables');
    }
    if (frame.unit !== 'range') {
      const count = assign(offset, BIGINT, 'a frame offset', bound.offset, scope);
      return { kind: bound.kind, offset: checkOffset(count, bound.offset, scope) };
    }
    if (orderBy.length !== 1) {
      const message = 'RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column';
      throw errorAt(spec, SqlState.windowingError, message);
    }
    return rangeBound(bound.kind, offset, orderBy[0], bound.offset, scope);
  });
  return { ...frame, start, end };
}

function rangeBound(
  kind: 'preceding' | 'following',
  given: Expression,
  { expression, descending }: SortKey,
  node: Syntax.Expression,
  scope: Scope,
): FrameBound {
  const { type } = expression;
  const isTemporal = TEMPORAL_KINDS.has(type.kind);
  // A time of day would wrap around at midnight, so it is measured as an interval. Small integers would overflow.
  const key = castTo(expression, isIntegral(type) ? BIGINT : type.kind === 'time' ? INTERVAL : type, scope, 'postgres');
  const offset = isUntyped(given) ? castTo(given, isTemporal ? INTERVAL : withoutModifiers(type), scope) : given;
  const countsDays = type.kind === 'date' && isIntegral(offset.type);
  const fits = isTemporal ? offset.type.kind === 'interval' || countsDays : isNumber(type) && isNumber(offset.type);
  if (!fits && offset.type.kind !== 'null') {
    const [keyName, offsetName] = [type, offset.type].map((each) => displayTypeName(each, scope.dialect));
    throw unsupported(`RANGE over type ${keyName} with an offset of type ${offsetName}`, { position: node.position });
  }
  const operator = (kind === 'preceding') === descending ? '+' : '-';
  const checked = checkOffset(offset, node, scope);
  // Spark measures in the key's own precision, so 1.1 reaches the float 1.1, which is a little more.
  const distance = scope.dialect === 'spark' && type.kind === 'float' ? castTo(checked, type, scope) : checked;
  const moved = callScalar(operator, [key, distance], scope);
  const { left, right } = compareValues('<', moved, key, scope);
  return { kind, offset: left, key: right };
}

function checkOffset(offset: Expression, node: Syntax.Expression, scope: Scope): Expression {
  const value = requireConstant(offset, 'a frame offset', node, scope);
  if (value === undefined) return offset;
  if (value === null) throw errorAt(node, SqlState.nullValueNotAllowed, 'a frame offset must not be null');
  if (isNegative(value, offset)) {
    throw errorAt(node, SqlState.invalidPrecedingOrFollowingSize, 'a frame offset must not be negative');
  }
  return literal(value, offset.type);
}

function isNegative(value: Value, { type }: Expression): boolean {
  if (type.kind === 'numeric') return (value as Numeric).unscaled < 0;
  if (type.kind !== 'interval') return !((value as number) >= 0);
  const { months, days, micros } = value as Interval;
  return (months * 30 + days) * MICROS_PER_DAY + Number(micros) < 0;
}
