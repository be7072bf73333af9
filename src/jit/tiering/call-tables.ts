// Compiled code calls through a table that it imports. In Node 20 a table keeps every instance that has
// imported it, and updates them all at each change, so the core's own would keep all the code that the VM
// has ever had. Only the first instances get that one. Later ones get copies, which go when they do.

/** Few VMs have more. A copy takes time to make, and one instance that is in use keeps all the rest. */
const INSTANCES_PER_TABLE = 32;

export class CallTables {
  readonly #original: WebAssembly.Table;
  /** Those that are kept up to date, the original among them. */
  #tables: Set<WebAssembly.Table>;
  #newest: WebAssembly.Table;
  #instanceCount = 0;

  constructor(original: WebAssembly.Table) {
    this.#original = this.#newest = original;
    this.#tables = new Set([original]);
  }

  get length(): number {
    return this.#original.length;
  }

  set(slot: number, code: unknown): void {
    for (const table of this.#tables) table.set(slot, code);
  }

  grow(count: number): void {
    for (const table of this.#tables) table.grow(count);
  }

  /** For a new instance to import. `inUse` gives the tables of those that may yet run. */
  next(inUse: () => Iterable<WebAssembly.Table>): WebAssembly.Table {
    if (this.#instanceCount++ === INSTANCES_PER_TABLE) {
      this.#instanceCount = 1;
      this.#tables = new Set([this.#original, ...inUse()]);
      this.#newest = new WebAssembly.Table({ element: "anyfunc", initial: this.length });
    }
    return this.#newest;
  }

  /** For the table of an instance that is about to be used, perhaps again after a restore. */
  keepUpToDate(table: WebAssembly.Table): void {
    if (this.#tables.has(table)) return;
    if (table.length < this.length) table.grow(this.length - table.length);
    for (let slot = 0; slot < this.length; slot++) table.set(slot, this.#original.get(slot));
    this.#tables.add(table);
  }
}
