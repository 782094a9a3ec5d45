/** PostgreSQL's error codes, by their condition names. Clients branch on these. */
export const SqlState = {
  unableToConnect: '08001',
  connectionFailure: '08006',
  protocolViolation: '08P01',
  featureNotSupported: '0A000',
  cardinalityViolation: '21000',
  dataException: '22000',
  stringDataRightTruncation: '22001',
  numericValueOutOfRange: '22003',
  nullValueNotAllowed: '22004',
  invalidIntervalFormat: '22006',
  invalidDatetimeFormat: '22007',
  datetimeFieldOverflow: '22008',
  invalidTimeZoneDisplacement: '22009',
  invalidUseOfEscapeCharacter: '2200C',
  invalidXmlDocument: '2200M',
  nullMapKey: '2200E',
  substringError: '22011',
  divisionByZero: '22012',
  invalidPrecedingOrFollowingSize: '22013',
  invalidArgumentForNtile: '22014',
  intervalFieldOverflow: '22015',
  invalidArgumentForNthValue: '22016',
  invalidCharacterValueForCast: '22018',
  invalidRegularExpression: '2201B',
  invalidArgumentForLogarithm: '2201E',
  invalidArgumentForPower: '2201F',
  invalidArgumentForWidthBucket: '2201G',
  invalidRowCountInLimit: '2201W',
  invalidRowCountInOffset: '2201X',
  characterNotInRepertoire: '22021',
  invalidParameterValue: '22023',
  invalidEscapeSequence: '22025',
  invalidUtf8InSpark: '22029',
  arraySubscriptError: '2202E',
  invalidTablesampleArgument: '2202H',
  invalidJsonSubscript: '22033',
  nonNumericJsonItem: '22036',
  singletonJsonItemRequired: '22038',
  jsonArrayNotFound: '22039',
  jsonMemberNotFound: '2203A',
  jsonNumberNotFound: '2203B',
  jsonObjectNotFound: '2203C',
  invalidUrlEncodingInSpark: '22546',
  invalidTextRepresentation: '22P02',
  invalidBinaryRepresentation: '22P03',
  badFileFormat: '22P04',
  untranslatableCharacter: '22P05',
  integrityConstraintViolation: '23000',
  notNullViolation: '23502',
  uniqueViolation: '23505',
  invalidCursorState: '24000',
  activeSqlTransaction: '25001',
  readOnlySqlTransaction: '25006',
  noActiveSqlTransaction: '25P01',
  inFailedSqlTransaction: '25P02',
  idleInTransactionSessionTimeout: '25P03',
  invalidSqlStatementName: '26000',
  invalidAuthorization: '28000',
  invalidPassword: '28P01',
  dependentObjectsStillExist: '2BP01',
  invalidCursorName: '34000',
  externalRoutineException: '38000',
  invalidSavepoint: '3B001',
  invalidSchemaName: '3F000',
  serializationFailure: '40001',
  insufficientPrivilege: '42501',
  syntaxError: '42601',
  invalidName: '42602',
  invalidEscapeInSpark: '42604',
  duplicateColumn: '42701',
  ambiguousColumn: '42702',
  undefinedColumn: '42703',
  undefinedObject: '42704',
  duplicateObject: '42710',
  duplicateAlias: '42712',
  duplicateFunction: '42723',
  ambiguousFunction: '42725',
  groupingError: '42803',
  datatypeMismatch: '42804',
  wrongObjectType: '42809',
  cannotCoerce: '42846',
  undefinedFunction: '42883',
  reservedName: '42939',
  undefinedTable: '42P01',
  undefinedParameter: '42P02',
  duplicateCursor: '42P03',
  duplicatePreparedStatement: '42P05',
  duplicateSchema: '42P06',
  duplicateTable: '42P07',
  ambiguousAlias: '42P09',
  invalidColumnReference: '42P10',
  invalidFunctionDefinition: '42P13',
  invalidTableDefinition: '42P16',
  invalidObjectDefinition: '42P17',
  indeterminateDatatype: '42P18',
  invalidRecursion: '42P19',
  windowingError: '42P20',
  diskFull: '53100',
  outOfMemory: '53200',
  tooManyConnections: '53300',
  programLimitExceeded: '54000',
  statementTooComplex: '54001',
  objectNotInPrerequisiteState: '55000',
  objectInUse: '55006',
  cantChangeRuntimeParameter: '55P02',
  queryCanceled: '57014',
  adminShutdown: '57P01',
  cannotConnectNow: '57P03',
  idleSessionTimeout: '57P05',
  ioError: '58030',
  undefinedFile: '58P01',
  duplicateFile: '58P02',
  configFileError: 'F0000',
  raiseException: 'P0001',
  internalError: 'XX000',
  dataCorrupted: 'XX001',
} as const;

export interface ErrorDetails {
  /** Offset into the statement's text, in UTF-16 code units from 0. */
  readonly position?: number;
  readonly detail?: string;
  readonly hint?: string;
}

/** An error that is meant for the user. Any other exception is a fault of ours and is reported as XX000. */
export class SqlError extends Error {
  override readonly name = 'SqlError';

  constructor(
    readonly code: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }
}

export function unsupported(what: string, details?: ErrorDetails): SqlError {
  return new SqlError(SqlState.featureNotSupported, `${what} is not supported`, details);
}

export function invalidParameter(message: string): SqlError {
  return new SqlError(SqlState.invalidParameterValue, message);
}

export function toSqlError(error: unknown): SqlError {
  if (error instanceof SqlError) return error;
  // A plugin imports its own copy of the class, since the command runs from a bundle.
  if (error instanceof Error && error.name === 'SqlError') {
    const { code, details } = error as SqlError;
    return new SqlError(code, error.message, details);
  }
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && message.includes('call stack')) {
    return new SqlError(SqlState.statementTooComplex, 'the statement is nested too deeply');
  }
  if (error instanceof RangeError && /allocation failed|Invalid string length/.test(message)) {
    return new SqlError(SqlState.outOfMemory, 'out of memory', { detail: message });
  }
  const internal = new SqlError(SqlState.internalError, `internal error: ${message}`);
  if (error instanceof Error) internal.stack = error.stack;
  return internal;
}
