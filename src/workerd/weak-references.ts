// workerd hides these classes from workers with a compatibility date before 2025-05-05. There, a handle that
// is not disposed of keeps its object for as long as the VM lives. The build puts these in their place.

class StrongReference<Target> {
  readonly #target: Target;

  constructor(target: Target) {
    this.#target = target;
  }

  deref(): Target {
    return this.#target;
  }
}

class IdleRegistry {
  register(): void {}
  unregister(): void {}
}

export const WeakRef = globalThis.WeakRef ?? StrongReference;
export const FinalizationRegistry = globalThis.FinalizationRegistry ?? IdleRegistry;
