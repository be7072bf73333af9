import { Luau, LuauError } from "luau-jit";
// workerd gives the import of a `.wasm` file as a `WebAssembly.Module`.
import primes from "./dist/primes.wasm";

export default {
  async fetch(request) {
    const limit = Number(new URL(request.url).searchParams.get("limit") ?? 1e6);
    // A worker's clock stands still while it computes, so the limit is in steps.
    const vm = await Luau.create({ limits: { steps: 1e8, memoryBytes: 32e6 } });
    try {
      const count = vm.run(primes, { args: [limit] });
      const { compiled, deoptimizations } = vm.stats();
      return Response.json({ count, compiled: compiled.map(({ name }) => name), deoptimizations });
    } catch (error) {
      if (!(error instanceof LuauError)) throw error;
      return Response.json({ error: error.message }, { status: 400 });
    } finally {
      vm.dispose();
    }
  },
};
