// The options of the jdbc format, which are Spark's.
import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import { Options } from '../options.js';
import type { RemoteDialect, RemoteWork } from '../remote.js';
import type { SourceDefinition } from '../source.js';

export type RelationText = { readonly table: string } | { readonly query: string };

const CONNECTION = ['url', 'user', 'password'];
const PARTITIONS = ['numPartitions', 'partitionColumn', 'lowerBound', 'upperBound'];
const PUSHDOWN = ['pushDownPredicate', 'pushDownLimit', 'pushDownAggregate', 'pushDownJoin'];
/** These cannot change the rows that are read or written, so they are taken and have no effect. */
const HARMLESS = ['driver', 'truncate', 'pushDownOffset', 'pushDownTableSample'];
const UNSUPPORTED = [
  'cascadeTruncate',
  'createTableColumnTypes',
  'createTableOptions',
  'customSchema',
  'isolationLevel',
  'keytab',
  'preferTimestampNTZ',
  'prepareQuery',
  'principal',
  'queryTimeout',
  'sessionInitStatement',
];

const DIALECTS = new Map<string, RemoteDialect>([
  ['sqlite', 'sqlite'],
  ['postgresql', 'postgresql'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

export class JdbcOptions extends Options {
  readonly dialect: RemoteDialect;
  /** What follows `jdbc:DATABASE:`. It may hold a password, so it is not shown in errors. */
  readonly target: string;

  constructor(definition: SourceDefinition, naming: readonly string[] = ['dbtable', 'query']) {
    const refused = UNSUPPORTED.find((name) => name.toLowerCase() in definition.options);
    if (refused) throw unsupported(`the jdbc option "${refused}"`);
    super(definition, [...CONNECTION, ...naming, 'fetchsize', 'batchsize', ...PARTITIONS, ...PUSHDOWN, ...HARMLESS]);
    const [, database, target] = /^jdbc:(\w+):(.+)$/is.exec(this.required('url')) ?? [];
    const hint = `A URL starts with one of ${[...DIALECTS.keys()].map((name) => `jdbc:${name}:`).join(', ')}`;
    if (database === undefined) {
      throw new SqlError(SqlState.invalidParameterValue, 'the jdbc option "url" is not a JDBC URL', { hint });
    }
    const dialect = DIALECTS.get(database.toLowerCase());
    if (!dialect) throw unsupported(`the database "${database}"`, { hint });
    this.dialect = dialect;
    this.target = target;
  }

  get relation(): RelationText {
    const table = this.text('dbtable');
    const query = this.text('query');
    if (table && query === undefined) return { table };
    if (query && table === undefined) return { query };
    throw invalidParameter('a jdbc source needs one of the options "dbtable" and "query"');
  }

  get allows(): RemoteWork {
    const [filters, limits, aggregates, joins] = PUSHDOWN.map((name) => this.boolean(name) ?? true);
    return { filters, limits, aggregates, joins };
  }

  get sqlitePath(): string {
    return this.target.replace(/^file:(?!\/)/, '');
  }
}
