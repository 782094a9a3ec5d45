import { closest, distance } from 'fastest-levenshtein';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { SETTING_ALIASES, SETTINGS, type SettingDefinition } from './definitions.js';
import { millisecondsOf, namesOf, wordsOf } from './values.js';

type Values = ReadonlyMap<string, string>;

const NONE: Values = new Map();
const USER_KEYS = ['session_authorization', 'role'];

/** One session's settings. Like its catalog, they go back to what they were when a transaction is undone. */
export class Settings {
  private readonly initial = new Map<string, string>();
  private session = NONE;
  /** Until the transaction ends. */
  private local = NONE;
  /** Another object after any change, but for those of the transaction's modes. */
  revision: object = {};
  private readonly everSet = new Set<string>();
  /** The transaction has read something, so its modes may only stay or, for read-only, get stricter. */
  areModesFixed = false;
  private parsedPath?: { readonly text: string; readonly names: readonly string[] };

  /** `fixed` is for settings that cannot be changed. `startup` gives the values that RESET goes back to. */
  constructor(fixed: Readonly<Record<string, string>>, startup: Iterable<readonly [string, string]>) {
    for (const [name, value] of Object.entries(fixed)) this.initial.set(name, value);
    for (const [name, value] of startup) {
      const key = keyOf(name);
      if (USER_KEYS.includes(key)) this.keepUser(key, value);
      else this.initial.set(key, parseSetting(name, value));
    }
    if (this.get('transaction_isolation') !== 'read committed') {
      throw new SqlError(SqlState.activeSqlTransaction, 'transaction_isolation cannot be set at start-up', {
        hint: 'Set default_transaction_isolation.',
      });
    }
  }

  get dialect(): Dialect {
    return this.get('dialect') as Dialect;
  }

  get timeZone(): string {
    return this.get('timezone');
  }

  /** In milliseconds. */
  get statementTimeout(): number {
    return millisecondsOf(this.get('statement_timeout'));
  }

  /** The names on the path, whether or not there are such schemas. */
  get searchPath(): readonly string[] {
    const text = this.get('search_path');
    if (this.parsedPath?.text !== text) {
      const names = namesOf(text).map((name) => (name === '$user' ? this.get('session_authorization') : name));
      this.parsedPath = { text, names };
    }
    return this.parsedPath.names;
  }

  get disabledRules(): ReadonlySet<string> | 'all' {
    const rules = new Set(wordsOf(this.get('disabled_rules')));
    return rules.has('all') ? 'all' : rules;
  }

  isOn(name: string): boolean {
    return this.get(name) === 'on';
  }

  find(name: string): string | undefined {
    const key = keyOf(name);
    return this.local.get(key) ?? this.session.get(key) ?? this.initial.get(key) ?? SETTINGS.get(key)?.initial;
  }

  get(name: string): string {
    const value = this.find(name);
    if (value === undefined) throw unknownSetting(name);
    return value;
  }

  /** Without a value, it goes back to the one that the session started with. */
  set(name: string, value: string | undefined, local = false): void {
    const key = keyOf(name);
    if (USER_KEYS.includes(key)) {
      this.keepUser(key, value);
      return;
    }
    const definition = changeableSetting(name);
    const parsed =
      value === undefined ? (this.initial.get(key) ?? definition.initial) : parseSetting(name, value, this.dialect);
    const isStricter = key === 'transaction_read_only' && parsed === 'on';
    if (definition.ofTransaction && this.areModesFixed && parsed !== this.get(key) && !isStricter) {
      throw new SqlError(SqlState.activeSqlTransaction, `${key} must be set before any query`);
    }
    if (!definition.ofTransaction) this.revision = {};
    this.everSet.add(key);
    // As in PostgreSQL, a user's own setting stays known, and empty, once its value is undone.
    if (!SETTINGS.has(key) && !this.initial.has(key)) this.initial.set(key, '');
    if (local || definition.ofTransaction) {
      this.local = new Map(this.local).set(key, parsed);
    } else {
      this.session = new Map(this.session).set(key, parsed);
      this.local = new Map([...this.local].filter(([other]) => other !== key));
    }
  }

  wasEverSet(name: string): boolean {
    return this.everSet.has(keyOf(name));
  }

  resetAll(): void {
    this.revision = {};
    this.session = NONE;
    this.local = new Map([...this.local].filter(([key]) => SETTINGS.get(key)?.ofTransaction));
  }

  /** The names of the user's own settings, such as myapp.tenant. */
  customNames(): string[] {
    return [...this.initial.keys()].filter((key) => !SETTINGS.has(key));
  }

  checkpoint(): () => void {
    const { session, local, revision } = this;
    return () => {
      this.session = session;
      this.local = local;
      this.revision = revision;
    };
  }

  commit(): void {
    for (const key of this.local.keys()) {
      if (!SETTINGS.get(key)?.ofTransaction) this.revision = {};
    }
    this.local = NONE;
  }

  /** Pools reset these two, and some tools set them to the user that they logged in as. */
  private keepUser(key: string, value: string | undefined): void {
    const isSame = value === undefined || value === this.get('session_authorization');
    if (isSame || (key === 'role' && value.toLowerCase() === 'none')) return;
    throw unsupported('switching to another role', { hint: 'Connect as that user.' });
  }
}

function keyOf(name: string): string {
  if (SETTINGS.has(name)) return name;
  return SETTING_ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();
}

/** As in PostgreSQL, a name with a dot is the user's own and holds any text. Spark's names are not free for that. */
export function settingNamed(name: string): SettingDefinition {
  const definition = SETTINGS.get(keyOf(name));
  if (definition) return definition;
  if (!name.includes('.') || /^spark\./i.test(name)) throw unknownSetting(name);
  return { name, initial: '', doc: '', parse: (value) => value };
}

function changeableSetting(name: string): SettingDefinition & Required<Pick<SettingDefinition, 'parse'>> {
  const definition = settingNamed(name);
  if (definition.parse) return { ...definition, parse: definition.parse };
  throw new SqlError(SqlState.cantChangeRuntimeParameter, `parameter "${name}" cannot be changed`);
}

function parseSetting(name: string, value: string, dialect: Dialect = 'postgres'): string {
  const definition = changeableSetting(name);
  return definition.parse(value, definition.name, /^spark\./i.test(name) ? 'spark' : dialect);
}

function unknownSetting(name: string): SqlError {
  const nearest = closest(name.toLowerCase(), [...SETTINGS.keys()]);
  const hint = distance(name.toLowerCase(), nearest) <= 2 ? `Perhaps you meant "${nearest}".` : undefined;
  return new SqlError(SqlState.undefinedObject, `unrecognized configuration parameter "${name}"`, { hint });
}
