// How the libraries that `require` knows by name stand to the host's resolver.

import type { BuiltIn } from "./libraries.ts";
import { isPending, moduleSourceOf } from "./loading/host-programs.ts";
import type { AsyncModuleResolver, ModuleSource } from "./types.ts";

const OF_LUNE = "@lune/";
const OF_LUNE_ON_NODE = ["fs", "process", "stdio"];

/** For the request of a built-in library, it gives only a module that is to take that library's place. */
export function replacingOnly(
  resolver: AsyncModuleResolver,
  builtIns: readonly BuiltIn[],
): AsyncModuleResolver {
  return (...question) => {
    const [request] = question;
    const builtIn = builtIns.find((candidate) => candidate.request === request);
    return builtIn ? replacementFor(builtIn, () => resolver(...question)) : resolver(...question);
  };
}

/** A resolver need not know of the library, so it may fail in any way. Nothing waits for it. */
function replacementFor(
  { request, givesWay }: BuiltIn,
  ask: () => ReturnType<AsyncModuleResolver>,
): ModuleSource | undefined {
  try {
    const answer = ask();
    if (isPending(answer)) return void Promise.allSettled([answer]);
    const found = moduleSourceOf(answer, request!);
    return found?.replacesBuiltIn || (givesWay && found?.source !== undefined) ? found : undefined;
  } catch {
    return undefined;
  }
}

/** For a request that neither the VM nor the resolver has anything for. */
export function whyMissing(request: string): string {
  if (!request.startsWith(OF_LUNE)) return "no such module";
  return OF_LUNE_ON_NODE.includes(request.slice(OF_LUNE.length))
    ? `the library ${request} needs --lune, or the VM's option lune`
    : `luau-jit does not have the library ${request}`;
}
