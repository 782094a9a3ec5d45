// Reads .slt files. A blank line ends a record, and # starts a comment between records.
//
//   statement ok                       query TYPES [rowsort]
//   statement error CODE [regex]       SQL
//   query error CODE [regex]           ----
//   SQL                                a line for each row
//
// TYPES has a letter for each column. Values are joined by one space, with NULL for NULL and (empty) for ''.
// `onlyif MODE` or `skipif MODE` may precede a record. In SQL, __DIR__ is the file's own folder.

export interface SltRecord {
  line: number;
  sql: string;
  conditions: { mode: string; wanted: boolean }[];
  error?: { code: string; message: RegExp };
  result?: { columnCount: number; rowsort: boolean; lines: string[] };
}

export function parseSlt(text: string): SltRecord[] {
  const lines = text.split('\n').map((line) => line.trimEnd());
  const records: SltRecord[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (lines[at] === '' || lines[at].startsWith('#')) continue;
    const start = at;
    while (at < lines.length && lines[at] !== '') at++;
    records.push(parseRecord(lines.slice(start, at), start + 1));
  }
  return records;
}

function parseRecord([head, ...body]: string[], line: number): SltRecord {
  const condition = /^(onlyif|skipif) (\S+)$/.exec(head);
  if (condition) {
    const record = parseRecord(body, line + 1);
    return { ...record, conditions: [...record.conditions, { mode: condition[2], wanted: condition[1] === 'onlyif' }] };
  }
  const divider = body.indexOf('----');
  const record = { line, sql: (divider < 0 ? body : body.slice(0, divider)).join('\n'), conditions: [] };
  if (head === 'statement ok' && divider < 0) return record;
  const error = /^(?:statement|query) error (\w{5})(?: (.*))?$/.exec(head);
  if (error) return { ...record, error: { code: error[1], message: new RegExp(error[2] ?? '', 's') } };
  const query = /^query ([A-Z]+)( rowsort| nosort)?$/.exec(head);
  if (!query || divider < 0) throw new Error(`line ${line}: cannot read the record that starts "${head}"`);
  const result = { columnCount: query[1].length, rowsort: query[2] === ' rowsort', lines: body.slice(divider + 1) };
  return { ...record, result };
}
