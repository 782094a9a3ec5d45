// `dataset.write`: saves the rows to files, a database or a table.
import { invalidParameter, unsupported } from '../common/errors.js';
import { saveToJdbc } from '../session/commands/insert-jdbc.js';
import { saveModeOf } from '../session/files/copy-to.js';
import { saveToFiles } from '../session/files/save.js';
import type { StatementContext } from '../session/statement-context.js';
import type * as Syntax from '../sql/syntax/index.js';
import { nameParts, position } from './columns/syntax.js';
import { optionTexts } from './options.js';
import type { Plan } from './plan.js';
import { execute, queryOver } from './runtime.js';
import type { ActionOptions, Options } from './values.js';

const SAVE_MODES = ['errorifexists', 'append', 'overwrite', 'ignore'] as const;

export type SaveMode = (typeof SAVE_MODES)[number];

interface Target {
  readonly format?: string;
  readonly mode?: SaveMode;
  readonly options: Readonly<Record<string, string>>;
  readonly partitionBy: readonly string[];
}

/** Each method gives a new writer, or else writes. */
export class Writer {
  /** @internal */
  constructor(
    private readonly plan: Plan,
    private readonly target: Target = { options: {}, partitionBy: [] },
  ) {}

  format(format: string): Writer {
    return this.with({ format: format.toLowerCase() });
  }

  /** What to do if the target exists. By default that is an error. */
  mode(mode: SaveMode): Writer {
    if (SAVE_MODES.includes(mode)) return this.with({ mode });
    throw invalidParameter(`"${mode}" is not one of the modes ${SAVE_MODES.join(', ')}`);
  }

  option(name: string, value: Options[string]): Writer {
    return this.options({ [name]: value });
  }

  options(options: Options): Writer {
    return this.with({ options: { ...this.target.options, ...optionTexts(options) } });
  }

  /** Makes a folder for each value of these columns. */
  partitionBy(...columns: string[]): Writer {
    return this.with({ partitionBy: columns });
  }

  /** Files go into the folder `path`, as Parquet unless there is another format. */
  async save(path?: string, { signal }: ActionOptions = {}): Promise<void> {
    const { runtime, step } = this.plan;
    const { format = 'parquet', mode = 'errorifexists', partitionBy } = this.target;
    const options = path === undefined ? this.target.options : { ...this.target.options, path };
    if (format === 'jdbc' && partitionBy.length > 0) throw unsupported('partitionBy for a database');
    await runtime.write(signal, async (context) => {
      const rows = await context.analyze(queryOver(step));
      if (format === 'jdbc') return saveToJdbc({ format, options }, rows, mode, context);
      // With the defaults that `read` has, so that what is written can be read back.
      const folder = { mode: saveModeOf(mode), partitionBy, target: 'folder' } as const;
      return saveToFiles({ format, options }, rows, folder, context, context.sourceContext(runtime.dialect));
    });
  }

  csv(path: string, options: Options = {}): Promise<void> {
    return this.format('csv').options(options).save(path);
  }

  json(path: string, options: Options = {}): Promise<void> {
    return this.format('json').options(options).save(path);
  }

  parquet(path: string, options: Options = {}): Promise<void> {
    return this.format('parquet').options(options).save(path);
  }

  jdbc(url: string, table: string, options: Options = {}): Promise<void> {
    return this.format('jdbc')
      .options({ ...options, url, dbtable: table })
      .save();
  }

  /** A table in memory, which ends with the session. `append` matches columns by name. */
  async saveAsTable(name: string, options?: ActionOptions): Promise<void> {
    const { mode = 'errorifexists' } = this.target;
    const table = nameParts(name);
    await this.writeTable(options, (query, context) => {
      if (mode === 'append' && context.findRelation(table)) {
        return { kind: 'Insert', table, overwrite: false, byName: true, query, position };
      }
      const head = { name: table, orReplace: mode === 'overwrite', ifNotExists: mode === 'ignore' };
      return { kind: 'CreateTable', ...head, lifetime: 'temporary', constraints: [], options: [], query, position };
    });
  }

  /** Matches columns by position. It appends, unless the mode is `overwrite`. */
  async insertInto(name: string, options?: ActionOptions): Promise<void> {
    const { mode = 'append' } = this.target;
    if (mode !== 'append' && mode !== 'overwrite') throw unsupported(`insertInto in the mode ${mode}`);
    const head = { table: nameParts(name), overwrite: mode === 'overwrite', byName: false };
    await this.writeTable(options, (query) => ({ kind: 'Insert', ...head, query, position }));
  }

  private async writeTable(
    options: ActionOptions | undefined,
    commandOf: (query: Syntax.Query, context: StatementContext) => Syntax.Command,
  ): Promise<void> {
    const { format, options: given, partitionBy } = this.target;
    if (format !== undefined || Object.keys(given).length + partitionBy.length > 0) {
      throw unsupported('a format, options or partitions for a table');
    }
    const query = queryOver(this.plan.step);
    await this.plan.runtime.write(options?.signal, (context) => execute(commandOf(query, context), context));
  }

  private with(changes: Partial<Target>): Writer {
    return new Writer(this.plan, { ...this.target, ...changes });
  }
}
