// `session.read`: Datasets over files and databases.
import type { Schema } from '../columnar/types.js';
import { invalidParameter } from '../common/errors.js';
import { type DataFrame, Dataset } from './dataset.js';
import { schemaOf } from './encoders/codec.js';
import { codecOfSchema } from './encoders/ddl.js';
import type { Encoder } from './encoders/encoder.js';
import { ROWS } from './encoders/layout.js';
import { optionTexts } from './options.js';
import type { Runtime } from './runtime.js';
import { sourceStep } from './steps/sources.js';
import type { Options } from './values.js';

interface Source {
  readonly format?: string;
  readonly options: Readonly<Record<string, string>>;
  readonly schema?: Schema;
}

/** Each method gives a new reader. Options and their defaults are those of SQL's `USING format OPTIONS (...)`. */
export class Reader {
  /** @internal */
  constructor(
    private readonly runtime: Runtime,
    private readonly source: Source = { options: {} },
  ) {}

  format(format: string): Reader {
    return new Reader(this.runtime, { ...this.source, format });
  }

  option(name: string, value: Options[string]): Reader {
    return this.options({ [name]: value });
  }

  options(options: Options): Reader {
    return new Reader(this.runtime, { ...this.source, options: { ...this.source.options, ...optionTexts(options) } });
  }

  /** An encoder of records, or text such as `name STRING, age INT`. Without one, the schema is inferred. */
  schema(schema: Encoder<object> | string): Reader {
    return new Reader(this.runtime, { ...this.source, schema: schemaOf(codecOfSchema(schema)) });
  }

  /** Without a format, the file's name decides. */
  load(path: string | undefined = this.source.options.path): DataFrame {
    const { runtime } = this;
    const { dialect } = runtime;
    const { format, schema } = this.source;
    if (path === undefined && format === undefined) {
      throw invalidParameter('load needs a path or a format');
    }
    const options = path === undefined ? this.source.options : { ...this.source.options, path };
    const step = sourceStep(path ?? options.dbtable ?? format, (context) =>
      runtime.open({ format, options, schema }, dialect, context),
    );
    return new Dataset({ runtime, step, layout: ROWS });
  }

  csv(path: string, options: Options = {}): DataFrame {
    return this.format('csv').options(options).load(path);
  }

  json(path: string, options: Options = {}): DataFrame {
    return this.format('json').options(options).load(path);
  }

  parquet(path: string, options: Options = {}): DataFrame {
    return this.format('parquet').options(options).load(path);
  }

  /** A row for each line, in the column `value`. */
  text(path: string, options: Options = {}): DataFrame {
    return this.format('text').options(options).load(path);
  }

  /** `url` is such as `jdbc:sqlite:geo.db`. */
  jdbc(url: string, table: string, options: Options = {}): DataFrame {
    return this.format('jdbc')
      .options({ ...options, url, dbtable: table })
      .load();
  }
}
