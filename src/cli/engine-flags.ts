// The flags that both commands have.
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import type { InstanceOptions } from '../session/instance.js';

export interface EngineFlags {
  readonly dataDir?: string;
  readonly eventLog?: string;
  readonly threads?: number;
  readonly memoryLimit?: number;
  readonly dialect: Dialect;
  readonly plugin?: readonly string[];
  readonly spark?: string;
  readonly shared?: readonly string[];
}

export function instanceOptionsOf(flags: EngineFlags): Omit<InstanceOptions, 'roots'> {
  const { threads, dialect, memoryLimit, dataDir, spark: url, shared } = flags;
  if (shared && url === undefined) throw new SqlError(SqlState.invalidParameterValue, '--shared needs --spark');
  const spark = url === undefined ? undefined : { url, shared };
  return { threads, dialect, memoryLimitBytes: memoryLimit, dataFolder: dataDir, spark };
}
