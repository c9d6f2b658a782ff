/** The part of the browser's Storage that is used. */
export type Backing = Pick<Storage, "length" | "key" | "getItem" | "setItem" | "removeItem">;

const prefix = "pgcl:";

/** JSON values by key. What the browser refuses to store is kept until the page is closed. */
export class Store {
  private readonly refused = new Map<string, string>();
  private readonly backing: Backing | undefined;

  /** The storage comes from a function, because merely naming it throws where it is blocked. */
  constructor(open: () => Backing) {
    try {
      this.backing = open();
    } catch {
      this.backing = undefined;
    }
  }

  /** Whether all values will outlast the page. */
  get lasting(): boolean {
    return this.refused.size === 0;
  }

  keys(): string[] {
    const stored = Array.from({ length: this.backing?.length ?? 0 }, (_, i) => this.backing?.key(i) ?? "");
    const own = stored.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    return [...new Set([...own, ...this.refused.keys()])];
  }

  get(key: string): Record<string, unknown> | undefined {
    try {
      return JSON.parse(this.refused.get(key) ?? this.backing?.getItem(prefix + key) ?? "") ?? undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: object): void {
    const text = JSON.stringify(value);
    this.refused.set(key, text);
    try {
      this.backing?.setItem(prefix + key, text);
      if (this.backing) this.refused.delete(key);
    } catch {
      // The storage is full, which `lasting` now tells.
    }
  }

  remove(key: string): void {
    this.refused.delete(key);
    this.backing?.removeItem(prefix + key);
  }
}
