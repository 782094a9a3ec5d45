import { closest, distance } from 'fastest-levenshtein';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import type { SourceDefinition } from './source.js';

/** A source's OPTIONS, read by their documented names in any case. */
export class Options {
  /** Refuses any option that is not among `known`, since a misspelt one would otherwise change answers in silence. */
  constructor(
    readonly definition: SourceDefinition,
    known: readonly string[],
  ) {
    const names = known.map((name) => name.toLowerCase());
    const unknown = Object.keys(definition.options).find((key) => !names.includes(key));
    if (unknown === undefined) return;
    const nearest = closest(unknown, names);
    const hint =
      distance(unknown, nearest) <= 2
        ? `Perhaps you meant "${known[names.indexOf(nearest)]}".`
        : `The options are ${known.join(', ')}.`;
    throw new SqlError(SqlState.invalidParameterValue, `unknown ${definition.format} option "${unknown}"`, { hint });
  }

  text(name: string): string | undefined {
    return this.definition.options[name.toLowerCase()];
  }

  required(name: string): string {
    const value = this.text(name);
    if (value) return value;
    throw new SqlError(SqlState.invalidParameterValue, `a ${this.definition.format} source needs the option "${name}"`);
  }

  boolean(name: string): boolean | undefined {
    const value = this.choice(name, ['true', 'false']);
    return value === undefined ? undefined : value === 'true';
  }

  integer(name: string, least: number): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (!/^-?\d{1,15}$/.test(value) || Number(value) < least) throw this.invalid(name, `an integer from ${least} up`);
    return Number(value);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    const chosen = choices.find((choice) => choice.toLowerCase() === value);
    if (chosen === undefined) throw this.invalid(name, `one of ${choices.join(', ')}`);
    return chosen;
  }

  /** For an option of Spark's of which only these values are supported. */
  only(name: string, supported: readonly string[]): void {
    const value = this.text(name);
    if (value === undefined || supported.includes(value.toLowerCase())) return;
    throw unsupported(`the ${this.definition.format} option "${name}" with the value "${value}"`);
  }

  invalid(name: string, expected: string): SqlError {
    const message = `the ${this.definition.format} option "${name}" must be ${expected}, not "${this.text(name)}"`;
    return new SqlError(SqlState.invalidParameterValue, message);
  }
}
