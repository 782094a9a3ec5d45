/** A weight, and what to do if it is drawn. */
export type Option<T> = readonly [weight: number, make: () => T];

/** Choices that depend on nothing but the seeds. */
export class Random {
  private state = 0;

  constructor(...seeds: number[]) {
    for (const seed of seeds) this.state = scramble(this.state + seed + 1);
  }

  /** From 0 up to, but without, 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scramble(this.state) / 2 ** 32;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** Up to `count` different items. */
  sample<T>(items: readonly T[], count: number): T[] {
    const rest = [...items];
    return items.slice(0, count).flatMap(() => rest.splice(this.between(0, rest.length - 1), 1));
  }

  several<T>(least: number, most: number, make: () => T): T[] {
    return Array.from({ length: this.between(least, most) }, make);
  }

  choose<T>(...options: Option<T>[]): T {
    let point = this.fraction() * options.reduce((total, [weight]) => total + weight, 0);
    for (const [weight, make] of options) {
      point -= weight;
      if (point < 0) return make();
    }
    throw new Error('no option has any weight');
  }
}

/** MurmurHash3's finalizer. */
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
