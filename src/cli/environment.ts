// Gives every flag a variable of the environment: --data-dir is FIRESTEEL_DATA_DIR.
import { type Command, InvalidArgumentError, type Option } from 'commander';

const SWITCHES: Readonly<Record<string, boolean>> = { true: true, 1: true, false: false, 0: false };

/** Commander's own way would take "false" for true, and add a variable's values to those of a repeated flag. */
export function readEnvironment(command: Command): void {
  for (const option of command.options) {
    const variable = `FIRESTEEL_${option.name().toUpperCase().replaceAll('-', '_')}`;
    const text = process.env[variable];
    if (text === undefined || command.getOptionValueSource(option.attributeName()) === 'cli') continue;
    try {
      command.setOptionValueWithSource(option.attributeName(), valueFrom(text, option), 'env');
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      command.error(`error: the variable ${variable} is invalid. ${error.message}`);
    }
  }
}

function valueFrom(text: string, option: Option): unknown {
  const parse = (part: string, previous?: unknown): unknown => {
    // A script's unset variable must not pass for a choice.
    if (part === '') throw new InvalidArgumentError('It has an empty value.');
    return option.parseArg ? option.parseArg(part, previous) : part;
  };
  if (option.isBoolean()) {
    if (Object.hasOwn(SWITCHES, text)) return SWITCHES[text];
    throw new InvalidArgumentError('It takes true, false, 1 or 0.');
  }
  const value = parse(text);
  const isRepeatable = Array.isArray(value);
  return isRepeatable ? text.split(',').reduce<unknown>((previous, part) => parse(part, previous), undefined) : value;
}
