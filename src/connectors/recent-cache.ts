const MAX_ENTRIES = 200;

/** Keeps what was learnt of the sources used last, since an opener is called for every statement. */
export class RecentCache<T> {
  private readonly entries = new Map<string, { readonly version: string; readonly value: Promise<T> }>();

  /** Makes the value anew if the version has changed. Callers at the same time share the work. No failure is kept. */
  async get(key: string, version: string, make: () => Promise<T>): Promise<T> {
    const known = this.entries.get(key);
    const entry = known?.version === version ? known : { version, value: make() };
    this.entries.delete(key);
    this.entries.set(key, entry);
    if (this.entries.size > MAX_ENTRIES) this.entries.delete(this.entries.keys().next().value as string);
    try {
      return await entry.value;
    } catch (error) {
      if (this.entries.get(key) === entry) this.entries.delete(key);
      throw error;
    }
  }
}
