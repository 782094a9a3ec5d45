import type { Options } from './values.js';

/** As SQL would have them: by key in lower case, and as text. */
export function optionTexts(options: Options): Record<string, string> {
  return Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), String(value)]));
}
