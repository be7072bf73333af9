import { onTestFinished } from "vitest";
import { Luau } from "../../src/index.ts";

/** An interpreting VM until the running test ends, which the host has set up with `setUp`. */
export function newVm(setUp = () => {}, options = {}) {
  const vm = Luau.createSync({ jit: "off", ...options });
  onTestFinished(() => vm.dispose());
  setUp(vm);
  return vm;
}

/** Runs the script in one VM, and gives another that has been set up alike and has restored its save. */
export function movedAfter(script, setUp, options) {
  const [vm, other] = [newVm(setUp, options), newVm(setUp, options)];
  vm.run(script);
  other.restore(vm.save());
  return other;
}
