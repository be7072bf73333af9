// The way into the debugger, which is a script of its own; see `scripts/build-debugger.mjs`.

import type { Command } from "../debug/adapter.ts";
import { DEFAULT_ENDPOINT, MAX_PORT } from "../debug/mail.ts";
import { Luau } from "../index.ts";
import { givenPath } from "./given-paths.ts";
import { requireOfNode } from "./node-modules.ts";
import { ownScript } from "./own-files.ts";
import { runScript } from "./scripts.ts";

/** What `listenForDebugger` takes. */
export interface DebugServerOptions {
  /** 4711 by default. With 0 the system chooses one. */
  readonly port?: number;
  /** The address to listen on, `127.0.0.1` by default. Whoever can connect can run any Luau code in the VMs. */
  readonly host?: string;
  /** The folder that the names of scripts are relative to, as for `fileModules`. */
  readonly root?: string | URL;
  /** Resolve only once a debugger has attached and has set its breakpoints. */
  readonly wait?: boolean;
}

/** What debuggers attach to. It does not keep the process alive. */
export interface DebugServer {
  /** The port that it listens on. */
  readonly port: number;
  /** Lets debuggers see one more VM, until that is disposed of. Its threads are listed under `name`. */
  add(vm: Luau, name?: string): void;
  /** Sends the debugger away, stops listening, and leaves the VMs as they were. */
  close(): void;
}

type Script = typeof import("../debug/index.ts");

const OPTIONS = ["port", "host", "root", "wait"];

let script: Script | undefined;

function load(): Script {
  const source = (): string => ownScript("debugger", "the debugger", "bundled-debugger");
  return (script ??= runScript({ require: requireOfNode }, "debugger", source()) as Script);
}

/**
 * Lets a debugger attach to these VMs by the Debug Adapter Protocol. While it has a script stopped, the
 * whole thread waits. Rejects if the port cannot be had.
 */
export async function listenForDebugger(
  vms: Luau | readonly Luau[],
  options: DebugServerOptions = {},
): Promise<DebugServer> {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown)
    throw new TypeError(`unknown option "${unknown}"; here there are ${OPTIONS.join(", ")}`);
  const { port = DEFAULT_ENDPOINT.port, host = DEFAULT_ENDPOINT.host, wait = false } = options;
  const root = givenPath(options.root);
  if (!Number.isInteger(port) || port < 0 || port > MAX_PORT)
    throw new RangeError(`port must be a whole number from 0 to ${MAX_PORT}, not ${String(port)}`);
  // To Node an empty one means every address.
  if (typeof host !== "string" || host === "")
    throw new TypeError("host must be an address or a name");
  if (options.root !== undefined && !root) throw new TypeError("root must be the path of a folder");
  if (typeof wait !== "boolean") throw new TypeError("wait must be true or false");
  if (wait && port === 0) throw new TypeError("wait needs a port that the debugger can know");
  const list = [vms].flat().map(checkedVm);

  const folder = root && requireOfNode("node:path").resolve(root);
  const server = new (load().Server)(Luau.debuggerTools, { port, host, root: folder, waits: wait });
  try {
    for (const vm of list) server.add(vm);
  } catch (error) {
    server.close();
    throw error;
  }
  await server.ready;
  return {
    port: server.port,
    add(vm, name) {
      if (name !== undefined && typeof name !== "string")
        throw new TypeError("name must be a string");
      server.add(checkedVm(vm), name);
    },
    close: () => server.close(),
  };
}

/** For `luau-jit debug`: serves one client on standard input and output, and then ends the process. @internal */
export function startDebugAdapter(command: Command): void {
  new (load().Adapter)(Luau.debuggerTools, command);
}

function checkedVm(vm: unknown): Luau {
  if (vm instanceof Luau) return vm;
  throw new TypeError("a debugger can attach only to a VM from Luau.create");
}
