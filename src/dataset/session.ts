// Where a program starts: it makes Datasets, runs SQL and serves clients.
import type { Table } from 'apache-arrow';
import { invalidParameter, SqlError, SqlState } from '../common/errors.js';
import { Server } from '../server/server.js';
import { Instance } from '../session/instance.js';
import type * as Syntax from '../sql/syntax/index.js';
import { Column } from './columns/column.js';
import { nameParts, position, typeSyntaxOf } from './columns/syntax.js';
import { type Udf, type UdfTypes, udf, type Values } from './columns/udf.js';
import type { CustomSource } from './custom/contract.js';
import { registerSource } from './custom/register.js';
import { type DataFrame, Dataset } from './dataset.js';
import { fieldsOf } from './encoders/codec.js';
import { codecOfSchema } from './encoders/ddl.js';
import { plainDecoderOf } from './encoders/decode.js';
import { type Encoder, t } from './encoders/encoder.js';
import { codecOver, type Layout, layoutOf, ROWS } from './encoders/layout.js';
import { Reader } from './reader.js';
import { Runtime } from './runtime.js';
import { arrowStep, rangeStep, tableStep, valuesStep } from './steps/sources.js';
import { sqlStep } from './steps/sql.js';
import type { Step } from './steps/step.js';
import type { ActionOptions, Literal, Row } from './values.js';

export interface SessionOptions {
  /** How SQL text is read, and which defaults sources have. `postgres` by default. */
  readonly dialect?: 'postgres' | 'spark';
  /** One for each core by default. */
  readonly threads?: number;
  /** For what running queries hold together. Beyond it they spill to the folder for temporary files. */
  readonly memoryLimitBytes?: number;
  /** A Spark cluster to run large queries on: `sc://HOST:PORT`, and the folders that it has at the same paths. */
  readonly spark?: { readonly url: string; readonly shared?: readonly string[] };
  /** Hears such things as how many malformed records were skipped. `console.warn` by default. */
  readonly onNotice?: (message: string) => void;
}

export interface ServeOptions {
  /** 15432 by default. With 0 the system chooses one. */
  readonly port?: number;
}

export interface RunningServer {
  readonly host: string;
  readonly port: number;
  close(): Promise<void>;
}

export interface UdfRegistry {
  /** Lets SQL call the function by name, in this session and in the clients that it serves. */
  register<const Params extends readonly Encoder[], Result>(
    name: string,
    body: (...args: Values<Params>) => NoInfer<Result>,
    types: UdfTypes<Params, Result>,
  ): Promise<Udf<Params, Result>>;
}

type Parameter = Literal | readonly Literal[];

const HOST = '127.0.0.1';

export class Session {
  private readonly servers = new Set<RunningServer>();
  private closing?: Promise<void>;

  private constructor(private readonly runtime: Runtime) {}

  /** It keeps nothing on disk. */
  static async create(options: SessionOptions = {}): Promise<Session> {
    const { dialect, threads, memoryLimitBytes, spark, onNotice = console.warn } = options;
    for (const [name, value] of Object.entries({ threads, memoryLimitBytes })) {
      if (value === undefined || (Number.isInteger(value) && value > 0)) continue;
      throw invalidParameter(`${name} must be a positive integer, not ${value}`);
    }
    return new Session(
      new Runtime(new Instance({ roots: 'anywhere', dialect, threads, memoryLimitBytes, spark }), onNotice),
    );
  }

  get read(): Reader {
    return new Reader(this.runtime);
  }

  /** Copies the values now. */
  createDataset<T>(values: Iterable<NoInfer<T>>, encoder: Encoder<T>): Dataset<T> {
    const { codec } = encoder;
    return this.dataset(valuesStep(values, codec), layoutOf(codec));
  }

  /** A row is an object, or an array in the schema's order. The schema is as for `read.schema`. */
  createDataFrame(rows: Iterable<object>, schema: Encoder<object> | string): DataFrame {
    const codec = codecOfSchema(schema);
    const names = fieldsOf(codec).map(({ name }) => name);
    const objects = Array.from(rows, (row) => {
      if (!Array.isArray(row)) return row;
      if (row.length === names.length) return Object.fromEntries(names.map((name, index) => [name, row[index]]));
      throw new SqlError(SqlState.datatypeMismatch, `a row has ${row.length} values for ${names.length} columns`);
    });
    return this.dataset(valuesStep(objects, codec), ROWS);
  }

  /** The table is copied when it is first read. */
  fromArrow(table: Table): DataFrame {
    return this.dataset(arrowStep(table), ROWS);
  }

  /** Integers from `start` up to but without `end`. */
  range(end: number | bigint): Dataset<{ id: bigint }>;
  range(start: number | bigint, end: number | bigint, step?: number | bigint): Dataset<{ id: bigint }>;
  range(...bounds: (number | bigint | undefined)[]): Dataset<{ id: bigint }> {
    const given = bounds.filter((bound) => bound !== undefined);
    return this.dataset(rangeStep(given), layoutOf(t.struct({ id: t.bigint }).codec));
  }

  /** The name is looked up anew by each action. */
  table(name: string): DataFrame {
    return this.dataset(tableStep(name), ROWS);
  }

  /** A query, with values for $1, $2 and so on. As a template's tag, it takes each `${value}` as one. */
  sql(text: string, parameters?: readonly Parameter[]): DataFrame;
  sql(text: TemplateStringsArray, ...parameters: Parameter[]): DataFrame;
  sql(text: string | TemplateStringsArray, ...rest: unknown[]): DataFrame {
    if (typeof text === 'string') return this.dataset(sqlStep(this.runtime, text, (rest[0] ?? []) as unknown[]), ROWS);
    const numbered = text.reduce((sql, piece, index) => `${sql} $${index} ${piece}`);
    return this.dataset(sqlStep(this.runtime, numbered, rest), ROWS);
  }

  /** Runs any statements now, as one transaction, and gives the rows of the last. */
  async execute(script: string, options?: ActionOptions): Promise<Row[]> {
    const result = await this.runtime.runScript(script, options?.signal);
    if (!result) return [];
    const decode = plainDecoderOf(codecOver(ROWS, result.schema));
    return result.batches.flatMap((batch) => decode(batch).values as Row[]);
  }

  get udf(): UdfRegistry {
    return {
      register: async (name, body, types) => {
        const made = udf(body, { name, ...types });
        await this.runtime.define(functionDefinition(name, made, types));
        return made;
      },
    };
  }

  /** Lets `USING` and `read.format` name the source. */
  registerSource(source: CustomSource): void {
    registerSource(source, this.runtime.instance);
  }

  /** Lets PostgreSQL clients on this machine query the session's views, tables and functions, and nothing else. */
  async serve({ port = 15432 }: ServeOptions = {}): Promise<RunningServer> {
    this.runtime.requireOpen();
    const server = new Server(this.runtime.instance, (fault) => console.error(fault.stack), { onlyReaders: true });
    const running: RunningServer = {
      host: HOST,
      port: await server.listen(HOST, port),
      close: async () => {
        if (this.servers.delete(running)) await server.close();
      },
    };
    this.servers.add(running);
    if (this.closing) await running.close();
    return running;
  }

  /** Stops its queries, servers and threads, so that the process can exit. */
  close(): Promise<void> {
    this.closing ??= Promise.all([...this.servers].map((server) => server.close())).then(() => this.runtime.close());
    return this.closing;
  }

  private dataset<T>(step: Step, layout: Layout): Dataset<T> {
    return new Dataset({ runtime: this.runtime, step, layout });
  }
}

/** A SQL function whose body hands its parameters to the closure. */
function functionDefinition(
  name: string,
  made: unknown,
  types: UdfTypes<readonly Encoder[], unknown>,
): Syntax.CreateFunction {
  const args = types.params.map((_, index) => new Column({ kind: 'Parameter', index: index + 1, position }));
  const { node } = (made as (...columns: Column[]) => Column)(...args);
  return {
    kind: 'CreateFunction',
    name: nameParts(name),
    lifetime: 'temporary',
    orReplace: true,
    ifNotExists: false,
    parameters: types.params.map(({ codec }) => ({ type: typeSyntaxOf(codec.type) })),
    returns: typeSyntaxOf(types.returns.codec.type),
    body: { kind: 'expression', expression: node, text: '/* a closure */' },
    strict: false,
    deterministic: types.deterministic,
    position,
  };
}
