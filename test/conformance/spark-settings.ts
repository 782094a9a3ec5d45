// Follows a file's SET statements. Most steer Spark's optimizer, which changes no answer. Some change the language.

/** The settings that change what a query means, with Spark's defaults. Those named legacy default to false. */
const DEFAULTS: Readonly<Record<string, string>> = {
  'ansi.enabled': 'true',
  casesensitive: 'false',
  'crossjoin.enabled': 'true',
  'decimaloperations.allowprecisionloss': 'true',
  'function.concatbinaryasstring': 'false',
  'function.eltoutputasstring': 'false',
  groupbyaliases: 'true',
  groupbyordinal: 'true',
  'legacy.cteprecedencepolicy': 'corrected',
  'optimizer.insertmapsortindistinctaggregates.enabled': 'true',
  orderbyordinal: 'true',
  'prioritizeordinalresolutioninsort.enabled': 'true',
};

export class SparkSettings {
  private readonly values = new Map<string, string>();

  /** Takes note of a SET or RESET of one of Spark's settings, and says whether it was one. */
  follow(sql: string): boolean {
    const match = /^\s*(?:re)?set\s+spark\.sql\.([\w.]+)\s*(?:=\s*(.*))?$/.exec(sql.toLowerCase());
    if (!match) return false;
    const [, name, value] = match;
    if (value === undefined) this.values.delete(name);
    else this.values.set(name, value.trim());
    return true;
  }

  get binaryAsHex(): boolean {
    return this.values.get('binaryoutputstyle') === 'hex';
  }

  /** A setting in force that makes Spark speak a language other than its default, which is all that Firesteel has. */
  get unsupported(): string | undefined {
    for (const [name, value] of this.values) {
      const usual = DEFAULTS[name] ?? (name.includes('legacy') && !name.startsWith('analyzer.') ? 'false' : value);
      if (value !== usual) return `spark.sql.${name} = ${value}`;
    }
    return undefined;
  }
}
