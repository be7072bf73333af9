/** A plain list. The sort is compiled once for each kind. Positions count from zero. */
export interface List {
  precedes(left: i32, right: i32): bool;
  exchange(left: i32, right: i32): void;
  /**
   * Moves the cursors between `first` and the element at `pivot`, making their exchanges, until they
   * cross. Returns where the rising one stopped.
   */
  partition(first: i32, pivot: i32): i32;
  /** Sorts a short range in a quicker way of its own, if it has one that no script can tell apart. */
  tryShortcut(first: i32, last: i32): bool;
}
