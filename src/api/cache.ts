// What stands between the option `cache` and the VMs that are given it.

import type { Backlog } from "../jit/stored/backlog.ts";
import { CodeStore } from "../jit/stored/code-store.ts";
import { DEFAULT_THRESHOLD, type JitOptions } from "../jit/tiering/options.ts";
import type { Runtime } from "../vm/runtime.ts";
import type { Link } from "../vm/values/link.ts";
import type { LuauCache } from "./types.ts";

const METHODS = ["read", "write", "append"] as const;
/** With fewer VMs than this, those that have ended are not worth looking for. */
const MIN_PRUNING_SIZE = 100;

const stores = new WeakMap<LuauCache, Map<string, CodeStore>>();
const living = new WeakMap<Backlog, { links: WeakRef<Link<Runtime>>[]; pruningSize: number }>();

/** VMs that would compile alike share a store, and so their chunks. */
export function storeFor(cache: LuauCache | undefined, jit: JitOptions): CodeStore | undefined {
  if (cache === undefined) return undefined;
  if (!METHODS.every((name) => typeof cache?.[name] === "function"))
    throw new TypeError("cache must come from fileCache or browserCache, or have their methods");
  const variant = `${jit.mode} ${jit.threshold ?? DEFAULT_THRESHOLD}`;
  if (!stores.has(cache)) stores.set(cache, new Map());
  const variants = stores.get(cache)!;
  if (!variants.has(variant)) variants.set(variant, new CodeStore(cache, variant));
  return variants.get(variant);
}

export function backlogOf(cache: LuauCache): Backlog | undefined {
  return (cache as { backlog?: Backlog }).backlog;
}

/** For a VM that the process may end without disposing of. */
export function leaveOrdersAtExit(backlog: Backlog, link: Link<Runtime>): void {
  if (!living.has(backlog)) {
    living.set(backlog, { links: [], pruningSize: MIN_PRUNING_SIZE });
    backlog.atExit(() => {
      for (const known of living.get(backlog)!.links)
        known.deref()?.owner?.machine.tiering.leaveOrders();
    });
  }
  const vms = living.get(backlog)!;
  if (vms.links.push(new WeakRef(link)) < vms.pruningSize) return;
  vms.links = vms.links.filter((known) => known.deref()?.owner);
  vms.pruningSize = MIN_PRUNING_SIZE + 2 * vms.links.length;
}
