import type { DataType } from '../../../columnar/types.js';

/** Whether equal values of the type are the same in every way. 1.0 and 1.00 are not, nor 0 and -0. */
export function isExactlyComparable(type: DataType): boolean {
  switch (type.kind) {
    case 'float':
    case 'double':
    case 'numeric':
    case 'interval':
    case 'jsonb':
    case 'map':
      return false;
    case 'array':
      return isExactlyComparable(type.element);
    case 'struct':
      return type.fields.every((field) => isExactlyComparable(field.type));
    default:
      return true;
  }
}
