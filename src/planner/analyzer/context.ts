// What a statement is analyzed with.
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import type { Pacer } from '../../common/steps.js';
import type { FunctionContext } from '../../functions/define.js';
import type { AnalyzerCatalog } from './catalog.js';

/** Text is read as the type that was declared or that its place calls for. */
export type ParameterValue = { readonly text: string | null } | { readonly value: Value; readonly type: DataType };

export interface AnalyzerContext {
  readonly catalog: AnalyzerCatalog;
  readonly dialect: Dialect;
  readonly functionContext: FunctionContext;
  readonly pacer: Pacer;
  /** The rows go to a client as they are, and not into a table or view. */
  readonly isPrinted?: boolean;
  /** What the client declared for $1, $2 and so on. The others are inferred. */
  readonly parameterTypes?: readonly (DataType | undefined)[];
  /** One that has no value here becomes a Parameter node. */
  readonly parameterValues?: readonly (ParameterValue | undefined)[];
}
