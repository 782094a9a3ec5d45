// Many clients send a query's text again where they could prepare it. It gets a kept plan all the same.
import type { DataType } from '../../columnar/types.js';
import type { ParsedStatement, PreparedStatement } from '../prepared.js';
import type { Session } from '../session.js';
import { PlanKeeper } from './plan-keeper.js';
import { Contingent, type Premises, premisesOf } from './premises.js';

const MAX_TEXTS = 32;
const MAX_TEXT_LENGTH = 8192;

export class RepeatedQueries {
  private readonly simple = new RecentTexts<PlanKeeper>();
  private readonly unnamed = new RecentTexts<PreparedStatement>();

  constructor(private readonly session: Session) {}

  /** For a query of the simple protocol. */
  plansOf({ syntax, dialect }: ParsedStatement): PlanKeeper {
    const premises = premisesOf(this.session);
    const key = `${dialect} ${syntax.text}`;
    const plans = this.simple.get(premises, key) ?? new PlanKeeper([]);
    this.simple.use(premises, key, plans);
    return plans;
  }

  /** For the unnamed statement of the extended protocol. */
  async prepare(text: string, declaredTypes: readonly (DataType | undefined)[]): Promise<PreparedStatement> {
    const { session } = this;
    const premises = premisesOf(session);
    const key = `${JSON.stringify(declaredTypes)} ${text}`;
    let prepared = this.unnamed.get(premises, key);
    // The columns of a file or a database may have changed.
    if (prepared?.plans?.readsOnlyMemory(premises)) session.admit(false);
    else prepared = await session.prepare(text, declaredTypes);
    if (prepared.plans) this.unnamed.use(premises, key, prepared);
    return prepared;
  }
}

class RecentTexts<T> {
  /** In order of last use. */
  private readonly values = new Contingent<Map<string, T>>();

  get(premises: Premises, text: string): T | undefined {
    return this.values.get(premises)?.get(text);
  }

  use(premises: Premises, text: string, value: T): void {
    if (text.length > MAX_TEXT_LENGTH) return;
    let values = this.values.get(premises);
    if (!values) {
      values = new Map();
      this.values.set(premises, values);
    }
    values.delete(text);
    values.set(text, value);
    if (values.size > MAX_TEXTS) values.delete(values.keys().next().value as string);
  }
}
