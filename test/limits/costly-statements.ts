// Short statements with far more work in them than their text suggests. They read `numbers`.

const RUNAWAY = `regexp_replace('${'a'.repeat(50)}!', '^(a+)+\\1$', '')`;
const THOUSAND = 'array_repeat(x, 1000)';

/** None of these ends by itself within minutes. */
export const ENDLESS_STATEMENTS: Record<string, string> = {
  'a runaway pattern on a literal': `SELECT ${RUNAWAY}`,
  'such a pattern in an argument': `SELECT length(${RUNAWAY})`,
  'such a pattern in VALUES': `VALUES (${RUNAWAY})`,
  'such a pattern in a list': `SELECT x FROM numbers WHERE x::text IN ('1', ${RUNAWAY})`,
  'a hundred such patterns': `SELECT ${Array.from({ length: 100 }, () => `length(${RUNAWAY})`).join(', ')}`,
  'repeat() over a few rows': `SELECT max(md5(repeat(id::text, 20000000))) FROM range(4000)`,
  'nested lambdas over a few rows': `SELECT max(aggregate(a, 0, (p, i) -> aggregate(a, p, (q, j) ->
    aggregate(a, q, (r, k) -> (r + k) % 7)))) FROM (SELECT max(${THOUSAND}) AS a FROM numbers GROUP BY x) t`,
};

/** These cannot be left to a worker. */
export const REFUSED_STATEMENTS: Record<string, { sql: string; code: string }> = {
  'a runaway pattern in a LIMIT': { sql: `SELECT 1 LIMIT length(${RUNAWAY})`, code: '54001' },
  'a runaway pattern beside a question to the session': {
    sql: `SELECT pg_table_is_visible(x), ${RUNAWAY} FROM numbers`,
    code: '54000',
  },
};
