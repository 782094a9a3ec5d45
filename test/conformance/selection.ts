// Which golden files count. All do but these, each of which is wholly about something that Firesteel does not offer.

const LEFT_OUT: Readonly<Record<string, readonly string[]>> = {
  'Non-ANSI mode': ['nonansi/*'],
  'Another file again, under a setting that Firesteel lacks': [
    '*-legacy',
    '*-old-behavior',
    'binary_*',
    'cte-nonlegacy',
    'double-quoted-identifiers-enabled',
    'grouping_set_grand_total_disabled',
    'keywords-enforced',
    'query_regex_column',
    'timestampNTZ/*',
  ],
  Collations: ['*collation*'],
  'Variant, geometry, vector and nanosecond types': ['variant*', 'st-functions', 'vector-*', '*-nanos'],
  'Sketches in a binary format': ['hll', 'kllquantiles', 'thetasketch', 'tuplesketch'],
  'Avro and XML as functions': ['to_from_avro', 'xml-functions'],
  'Functions in Python, Scala or a shell': ['udf/*', 'udaf/*', 'udtf/*', 'transform', 'try_reflect'],
  "Spark's catalog and its DDL": [
    'change-column',
    'charvarchar',
    'columnresolution*',
    'cte-command',
    'current_database_catalog',
    'describe*',
    'keywords',
    'metadata_column_resolution',
    'postgreSQL/create_view',
    'show*',
    'sql-on-files',
    'sql-path',
    'view-*',
  ],
  "The text of Spark's plans": ['explain*', 'non-excludable-rule'],
  'Pipe syntax': ['pipe-operators'],
  'Scripting and variables': ['scripting/*', 'execute-immediate', 'identifier-clause', '*session-variable*'],
  'ASOF and NEAREST joins, and BIN BY': ['join-asof-*', 'join-nearest-by', 'bin-by'],
};

/** `*` stands for any text. */
export function matches(name: string, pattern: string): boolean {
  return new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name);
}

export function counts(file: string): boolean {
  return !Object.values(LEFT_OUT)
    .flat()
    .some((pattern) => matches(file, pattern));
}
