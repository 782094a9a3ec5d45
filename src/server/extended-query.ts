import type { Schema } from '../columnar/types.js';
import type { ByteReader } from '../columnar/wire/byte-reader.js';
import type { WireFormat } from '../columnar/wire/fields.js';
import { invalidParameter, SqlError, SqlState } from '../common/errors.js';
import { commandFor } from '../session/commands/index.js';
import type { PreparedStatement } from '../session/prepared.js';
import type { Session } from '../session/session.js';
import type { MessageWriter } from './message-writer.js';
import { declaredType, parameterOf } from './parameters.js';
import type { ResultSender } from './result-sender.js';

const violation = (message: string): SqlError => new SqlError(SqlState.protocolViolation, message);

/** The messages of the extended protocol, a method each. */
export class ExtendedQuery {
  /** The text of the statement that the last message was about, for placing an error. */
  text = '';
  /** Nothing has run since this was parsed, so describing it need not analyze it again. */
  justParsed?: PreparedStatement;

  constructor(
    private readonly session: Session,
    private readonly writer: MessageWriter,
    private readonly sender: ResultSender,
  ) {}

  async parse(input: ByteReader): Promise<void> {
    const { prepared } = this.session;
    const name = input.cstring();
    this.text = input.cstring();
    const types = input.list(() => declaredType(input.uint32()));
    input.expectEnd();
    this.session.begin(this.text);
    if (name === '') prepared.remove(name);
    this.justParsed = await (name === '' ? this.session.repeated : this.session).prepare(this.text, types);
    prepared.add(name, this.justParsed);
    this.writer.send('parseComplete');
  }

  async bind(input: ByteReader): Promise<void> {
    const { session } = this;
    const portalName = input.cstring();
    let prepared = session.prepared.get(input.cstring());
    const parameterCodes = input.list(() => input.int16());
    const fields = input.list(() => input.field());
    const resultCodes = input.list(() => input.int16());
    input.expectEnd();

    // A batch may prepare a FETCH before its cursor is declared.
    if (prepared.statement?.syntax.kind === 'Fetch' && !prepared.columns) {
      prepared = await session.describe(prepared.statement, prepared.text, prepared.declaredTypes);
    }
    const { statement, parameterTypes, columns, text } = prepared;
    session.begin(text);
    if (fields.length !== parameterTypes.length) {
      throw violation(
        `bind message supplies ${fields.length} parameters, but the statement requires ${parameterTypes.length}`,
      );
    }
    const endsFailure = statement !== undefined && commandFor(statement.syntax).endsFailure === true;
    session.admit(endsFailure);
    const parameterFormats = formatsOf(parameterCodes, fields.length, 'parameter');
    const { timeZone } = session.settings;
    const values = fields.map((bytes, index) => parameterOf(bytes, parameterFormats[index], prepared, index, timeZone));
    const formats = columns ? formatsOf(resultCodes, columns.length, 'result') : [];
    const start = (): ReturnType<Session['executePrepared']> => session.executePrepared(prepared, values);
    session.portals.add(portalName, { columns, formats, endsFailure, text, start });
    // A query is planned now and so sees the tables as they are now. Its rows are made only when asked for.
    if (statement?.syntax.kind === 'Query') {
      this.text = text;
      await session.portals.get(portalName, 'portal').open();
    }
    this.writer.send('bindComplete');
  }

  async describe(input: ByteReader): Promise<void> {
    const { isStatement, name } = readTarget(input);
    if (isStatement) {
      const prepared = this.session.prepared.get(name);
      const { parameterTypes, columns } = prepared;
      this.session.admit(columns === undefined);
      this.writer.parameterDescription(parameterTypes);
      if (prepared !== this.justParsed) await this.session.revalidate(prepared);
      this.describeRows(columns, formatsOf([], columns?.length ?? 0, 'result'));
    } else {
      const { columns, formats } = this.session.portals.get(name, 'portal').definition;
      this.session.admit(columns === undefined);
      this.describeRows(columns, formats);
    }
  }

  async execute(input: ByteReader): Promise<void> {
    const portal = this.session.portals.get(input.cstring(), 'portal');
    const maxRows = input.int32();
    this.justParsed = undefined;
    input.expectEnd();
    const { text, formats, endsFailure = false } = portal.definition;
    this.text = text;
    this.session.begin(text);
    this.session.admit(endsFailure);
    const { result, reader } = await portal.open();
    if (!result) return this.writer.send('emptyQuery');
    if (result.kind !== 'rows' || !reader) return this.sender.send(result);
    const limit = maxRows > 0 ? maxRows : Infinity;
    const count = await this.sender.sendRows(reader.read(limit), result.schema, formats);
    if (count === limit) this.writer.send('portalSuspended');
    else this.writer.commandComplete(result.tag(count));
    this.session.tracker.finish(result.tag(count));
  }

  close(input: ByteReader): void {
    const { isStatement, name } = readTarget(input);
    if (isStatement) this.session.prepared.remove(name);
    else this.session.portals.close(name);
    this.writer.send('closeComplete');
  }

  private describeRows(columns: Schema | undefined, formats: readonly WireFormat[]): void {
    if (columns) this.writer.rowDescription(columns, formats);
    else this.writer.send('noData');
  }
}

/** No code means text, and one code holds for all. */
function formatsOf(codes: readonly number[], count: number, what: string): WireFormat[] {
  if (codes.length > 1 && codes.length !== count) {
    throw violation(`bind message has ${codes.length} ${what} formats where ${count} are needed`);
  }
  if (codes.length === 0) return new Array<WireFormat>(count).fill('text');
  return Array.from({ length: count }, (_, index) => {
    const code = codes[index] ?? codes[0] ?? 0;
    if (code === 0 || code === 1) return code === 1 ? 'binary' : 'text';
    throw invalidParameter(`unsupported format code: ${code}`);
  });
}

function readTarget(input: ByteReader): { isStatement: boolean; name: string } {
  const kind = String.fromCharCode(input.byte());
  const name = input.cstring();
  input.expectEnd();
  if (kind !== 'S' && kind !== 'P') throw violation('the message names neither a statement nor a portal');
  return { isStatement: kind === 'S', name };
}
