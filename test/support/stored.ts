// The two ways in which code outlives a process, for the trials that run a chunk on every tier. Each takes
// `train(chunk, jit)`, which runs the chunk and gives its VM, and gives what a later process would run: the
// `chunk`, and options for its `jit`.

import { decode, encode } from "../../src/decoder/index.ts";
import { CodeStore } from "../../src/jit/stored/code-store.ts";
import { BuiltProgram } from "../../src/vm/built/program.ts";

/** A `LuauCache`. A new one over the same entries is what another process would have. */
export function memoryCache(entries = new Map()) {
  return {
    entries,
    read: (key) => entries.get(key),
    write: (key, bytes) => void entries.set(key, Buffer.from(bytes)),
    append(key, bytes) {
      if (entries.has(key)) entries.set(key, Buffer.concat([entries.get(key), bytes]));
    },
  };
}

export const WAYS_TO_STORE = {
  async cached(original, jit, train) {
    const cache = memoryCache();
    const bytecode = encode(original);
    function open() {
      const store = new CodeStore(cache, "");
      const { chunk } = store.chunkOf(bytecode, "", () => ({
        chunk: decode(bytecode),
        reports: 0,
      }));
      return { chunk, jit: { ...jit, store } };
    }
    const first = open();
    await train(first.chunk, first.jit);
    return open();
  },

  async built(original, jit, train) {
    const vm = await train(original, { ...jit, isTraining: true });
    const program = BuiltProgram.of(new WebAssembly.Module(await vm.build()));
    return { chunk: program.chunkOf(program.script), jit: { ...jit, compiler: undefined } };
  },
};
