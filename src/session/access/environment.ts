// Credentials that a source's options take from the server's environment.
import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import { ENVIRONMENT_REFERENCE, isSecretKey, redact, withoutSecrets } from '../../common/secrets.js';
import type { SourceDefinition } from '../../connectors/source.js';

/** Opens a source with each `${env:NAME}` filled in. No credential, written out or filled in, shows in an error. */
export async function openWithSecrets<Opened>(
  definition: SourceDefinition,
  open: (definition: SourceDefinition) => Promise<Opened>,
): Promise<Opened> {
  const secrets: string[] = [];
  const entries = Object.entries(definition.options).map(([key, written]) => {
    if (isRemoteName(definition.format, key, written)) return [key, written];
    const value = written.replace(ENVIRONMENT_REFERENCE, (reference, name: string, offset: number) => {
      // Anywhere else, the value could show in a plan or a row.
      if (!isSecretKey(key) && !standsForCredential(written, offset, reference)) throw misplaced(reference, key);
      const secret = variable(name);
      const filled = isSecretKey(key) ? secret : encodeURIComponent(secret).replaceAll("'", '%27');
      secrets.push(secret, filled);
      return filled;
    });
    if (isSecretKey(key)) secrets.push(value);
    return [key, value];
  });
  try {
    return await open({ ...definition, options: Object.fromEntries(entries) });
  } catch (error) {
    throw withoutSecrets(secrets, toSqlError(error));
  }
}

/** An attached table's name was chosen by another database's users, who must not get at the environment by it. */
function isRemoteName(format: string, key: string, value: string): boolean {
  return format === 'spark' ? key === 'table' : key === 'dbtable' && /^["`]/.test(value);
}

/** Whether `redact` would hide a value that was written in the reference's place. */
function standsForCredential(text: string, offset: number, reference: string): boolean {
  const marker = '\uFFFC';
  return !redact(text.slice(0, offset) + marker + text.slice(offset + reference.length)).includes(marker);
}

function misplaced(reference: string, key: string): SqlError {
  return new SqlError(SqlState.invalidParameterValue, `${reference} cannot stand there in the option "${key}"`, {
    hint: 'It may stand for a password, secret or token, alone or inside a URL.',
  });
}

function variable(name: string): string {
  const value = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  if (value !== undefined) return value;
  throw new SqlError(SqlState.undefinedObject, `the server's environment has no variable "${name}"`);
}
