// Compiled code calls through a table that it imports. In Node 20 a table keeps every instance that has
// imported it, and updates them all at each change, so the core's own would keep all the code that the VM
// has ever had. Only the first instances get that one. Later ones get copies, which go when they do.

/** Few VMs have more. A copy takes time to make, and one instance that is in use keeps all the rest. */
const INSTANCES_PER_TABLE = 32;
/** The last so many instances of a table each fill a part of the next, so that none takes long. */
const FILLING_INSTANCES = 8;

export class CallTables {
  readonly #original: WebAssembly.Table;
  /** Those that are kept up to date, the original among them. */
  #tables: Set<WebAssembly.Table>;
  #newest: WebAssembly.Table;
  /** The one after the newest, and how many of its slots have been filled. */
  #upcoming: { readonly table: WebAssembly.Table; filled: number } | undefined = undefined;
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
    const left = INSTANCES_PER_TABLE - this.#instanceCount++;
    if (left >= FILLING_INSTANCES) return this.#newest;
    const upcoming = (this.#upcoming ??= { table: this.#newTable(), filled: 0 });
    const end = upcoming.filled + Math.ceil((this.length - upcoming.filled) / (left + 1));
    this.#copy(upcoming.table, upcoming.filled, end);
    upcoming.filled = end;
    if (left > 0) return this.#newest;

    this.#instanceCount = 1;
    this.#upcoming = undefined;
    this.#tables = new Set([this.#original, upcoming.table, ...inUse()]);
    return (this.#newest = upcoming.table);
  }

  /** For the table of an instance that is about to be used, perhaps again after a restore. */
  keepUpToDate(table: WebAssembly.Table): void {
    if (this.#tables.has(table)) return;
    if (table.length < this.length) table.grow(this.length - table.length);
    this.#copy(table, 0, this.length);
    this.#tables.add(table);
  }

  #newTable(): WebAssembly.Table {
    const table = new WebAssembly.Table({ element: "anyfunc", initial: this.length });
    this.#tables.add(table);
    return table;
  }

  #copy(table: WebAssembly.Table, start: number, end: number): void {
    for (let slot = start; slot < end; slot++) table.set(slot, this.#original.get(slot));
  }
}
