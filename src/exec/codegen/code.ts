import type { Resource } from '../runtime/resources.js';

export interface GeneratedFunction {
  /** Holds nothing that a user wrote, so it is safe to compile, and is reused by queries of the same shape. */
  readonly source: string;
  /** What the source reads from its `resources` array: literals, function bodies and the like. */
  readonly resources: readonly Resource[];
}

/** The text of one function, as it is being written. */
export class Code {
  private readonly prologue: string[] = [];
  private readonly lines: string[] = [];
  private readonly resources: Resource[] = [];
  private readonly hoisted = new Map<string, string>();
  /** For each open block, what has been computed in it. */
  private readonly frames: Map<unknown, unknown>[] = [new Map()];
  private nextName = 0;

  name(prefix: string): string {
    return `${prefix}${this.nextName++}`;
  }

  line(text: string): void {
    this.lines.push(this.indent() + text);
  }

  constant(prefix: string, expression: string): string {
    const name = this.name(prefix);
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  variable(prefix: string, expression: string): string {
    const name = this.name(prefix);
    this.line(`let ${name} = ${expression};`);
    return name;
  }

  block<T>(header: string, body: () => T, footer = '}'): T {
    this.line(`${header} {`);
    this.frames.push(new Map());
    const result = body();
    this.frames.pop();
    this.line(footer);
    return result;
  }

  /** Keeps a place for a line that can only be written later. */
  gap(): (text: string) => void {
    const indent = this.indent();
    const index = this.lines.push('') - 1;
    return (text) => {
      this.lines[index] = indent + text;
    };
  }

  /** Computes something unless code that always runs before this point already has. */
  once<T>(key: unknown, compute: () => T): T {
    const frame = this.frames.findLast((candidate) => candidate.has(key));
    if (frame) return frame.get(key) as T;
    const result = compute();
    this.frames[this.frames.length - 1].set(key, result);
    return result;
  }

  /** A constant that is computed once a call, before the loop. */
  hoist(prefix: string, expression: string): string {
    let name = this.hoisted.get(expression);
    if (!name) {
      name = this.name(prefix);
      this.hoisted.set(expression, name);
      this.prologue.push(`  const ${name} = ${expression};`);
    }
    return name;
  }

  /** `suffix` lets the compiler learn a literal's machine type before the loop: `| 0`, say. */
  resource(prefix: string, resource: Resource, suffix = ''): string {
    return this.hoist(prefix, `resources[${this.resources.push(resource) - 1}]${suffix}`);
  }

  /** The same resource for everything that asks with the same key. */
  sharedResource<T>(key: string, create: () => T): T {
    if (!this.frames[0].has(key)) this.frames[0].set(key, create());
    return this.frames[0].get(key) as T;
  }

  finish(signature: string): GeneratedFunction {
    const source = [`function ${signature} {`, ...this.prologue, ...this.lines, '}'].join('\n');
    return { source, resources: this.resources };
  }

  private indent(): string {
    return '  '.repeat(this.frames.length);
  }
}

export function anyOf(conditions: readonly string[]): string {
  const open = [...new Set(conditions)].filter((condition) => condition !== 'false');
  if (open.includes('true')) return 'true';
  return open.length > 1 ? `(${open.join(' || ')})` : (open[0] ?? 'false');
}

export function allOf(conditions: readonly string[]): string {
  const open = [...new Set(conditions)].filter((condition) => condition !== 'true');
  if (open.includes('false')) return 'false';
  return open.length > 1 ? `(${open.join(' && ')})` : (open[0] ?? 'true');
}

/** For a variable, or a condition in parentheses. */
export function negated(condition: string): string {
  if (condition === 'true') return 'false';
  return condition === 'false' ? 'true' : `!${condition}`;
}
