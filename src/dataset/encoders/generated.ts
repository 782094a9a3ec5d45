// Builds one function from source. Names and closures reach it as arguments, so nothing that a user wrote is compiled.

let functionsMade = 0;

export class GeneratedCode {
  private readonly values: unknown[] = [];

  /** The variable that holds a value from outside. */
  constant(value: unknown): string {
    return `$${this.values.push(value) - 1}`;
  }

  /** `source` is a function expression. */
  compile<F>(source: string): F {
    const params = this.values.map((_, index) => `$${index}`);
    // V8 shares what it has learnt among functions with the same source, and would then inline no closure into any.
    return new Function(...params, `'use strict'; return ${source}; // ${functionsMade++}`)(...this.values);
  }
}
