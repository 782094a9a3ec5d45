// Java's DecimalFormat, which Spark's format_number uses: patterns such as '$#,##0.00;(#)'.
import { absWide, digitCount, rescale } from '../../../columnar/number/scaled.js';
import { formatScaled } from '../../../columnar/numeric-text.js';
import { parseNumeric } from '../../../columnar/text/number.js';
import type { Numeric } from '../../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { exactValueOf } from './exact.js';

const AFFIX = "((?:'[^']*'|[^#0,.;'])*)";
const PATTERN = new RegExp(`^${AFFIX}([#,]*[0,]*)(?:(\\.)(0*)(#*))?(?:E(0+))?${AFFIX}(?:;${AFFIX}[#0,.E]*${AFFIX})?$`);

const unquote = (affix: string): string =>
  affix.replace(/'([^']*)'|¤/g, (whole, quoted?: string) => (whole === '¤' ? '$' : quoted || "'"));

function grouped(digits: string, size: number): string {
  if (size === 0 || digits.length <= size) return digits;
  return `${grouped(digits.slice(0, -size), size)},${digits.slice(-size)}`;
}

/** A double shows its shortest digits, but a tie among those is settled by the ones that it does not show. */
function digitsOf(value: number, places: number): Numeric {
  const shortest = parseNumeric(String(value));
  return shortest.scale <= places ? shortest : exactValueOf(value);
}

export function compileJavaPattern(pattern: string): (value: Numeric | number) => string {
  const match = PATTERN.exec(pattern);
  if (!match) throw new SqlError(SqlState.invalidParameterValue, `the number format '${pattern}' is malformed`);
  const [, prefix, whole, point, needed = '', optional = '', exponent, suffix, negativePrefix, negativeSuffix] = match;
  const bareAffixes = (prefix + suffix).replace(/'[^']*'/g, '');
  const shift = bareAffixes.includes('%') ? 2 : bareAffixes.includes('‰') ? 3 : 0;
  const places = needed.length + optional.length;
  const groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const wholeZeros = whole.replace(/[#,]/g, '').length;
  // A pattern with a point but no 0 still needs the digit next to the point.
  const minFraction = needed.length || Number(whole === '' && optional !== '');
  const minWhole = wholeZeros || Number(point !== undefined && needed === '' && whole !== '');
  if (exponent && (whole.length > 1 ? wholeZeros !== whole.length : whole === '')) {
    throw unsupported('an exponent in a number format with optional digits before the point');
  }

  function digits({ unscaled, scale }: Numeric): string {
    const [integer, decimals = ''] = formatScaled(rescale(absWide(unscaled), scale, places, 'halfEven'), places).split(
      '.',
    );
    const fraction = decimals.replace(/0+$/, '').padEnd(minFraction, '0');
    const shown = integer.replace(/^0$/, '').padStart(minWhole || Number(fraction === ''), '0');
    return grouped(shown, groupSize) + (fraction !== '' || (point && places === 0) ? `.${fraction}` : '');
  }

  function scientific({ unscaled, scale }: Numeric): string {
    const excess = digitCount(unscaled) - whole.length;
    const carry = digitCount(rescale(unscaled, excess, places, 'halfEven')) > whole.length + places ? 1 : 0;
    const power = unscaled === 0 ? 0 : excess + carry - scale;
    const powerText = (power < 0 ? '-' : '') + String(Math.abs(power)).padStart(exponent.length, '0');
    return `${digits({ unscaled, scale: scale + power })}E${powerText}`;
  }

  function magnitude(value: Numeric | number): string {
    const layOut = exponent ? scientific : digits;
    if (typeof value !== 'number') return layOut({ ...value, scale: value.scale - shift });
    const scaled = value * 10 ** shift;
    return Number.isFinite(scaled) ? layOut(digitsOf(scaled, exponent ? Infinity : places)) : '∞';
  }

  return (value) => {
    if (Number.isNaN(value)) return 'NaN';
    const isNegative = typeof value === 'number' ? value < 0 || Object.is(value, -0) : value.unscaled < 0;
    const [before, after] = isNegative ? [negativePrefix ?? `-${prefix}`, negativeSuffix ?? suffix] : [prefix, suffix];
    return unquote(before) + magnitude(value) + unquote(after);
  };
}
