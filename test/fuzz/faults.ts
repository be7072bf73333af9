// Mistakes that a JIT could well have, each as an edit of its source. See `plant.ts`.

export const FAULTS = {
  "a product of whole numbers forgets minus zero": {
    file: "src/jit/compile/translate/operators/arithmetic.ts",
    right: "(mayBeZero(left) && right.min < 0) || (mayBeZero(right) && left.min < 0)",
    wrong: "false",
  },
  "a remainder takes the sign of the dividend": {
    file: "src/jit/compile/translate/operators/arithmetic.ts",
    right: "left.min >= 0 ? b.i64(0)",
    wrong: "true ? b.i64(0)",
  },
  "a loop that counts down stops a turn early": {
    file: "src/jit/compile/translate/control/numeric-loops.ts",
    right: 'b.op("i64.le_s", limit.node, index.node)',
    wrong: 'b.op("i64.lt_s", limit.node, index.node)',
  },
  "a frozen table is written to": {
    file: "src/jit/compile/translate/objects/objects.ts",
    right: "TableFlag.Frozen",
    wrong: "0",
  },
  "a store has no write barrier": {
    file: "src/jit/compile/translate/objects/objects.ts",
    right: 'b.when(isMarked(b, owner), () => b.callCore("shade", [], referent));',
    wrong: "",
  },
  "a load is hoisted past a store in its loop": {
    file: "src/jit/compile/passes/hoist-invariants.ts",
    right: "!overwrites(writes, node.access!.alias)",
    wrong: "true",
  },
  "two pointers are taken for two objects": {
    file: "src/jit/compile/passes/known-memory.ts",
    right: 'first.op === "allocate" && second.op === "allocate"',
    wrong: "true",
  },
  "an exit makes a table without its contents": {
    file: "src/jit/compile/passes/sink-into-exits.ts",
    right: "positions[store.id]! < positions[snapshot.id]!",
    wrong: 'positions[store.id]! < positions[snapshot.id]! && store.access!.width !== "f64"',
  },
};
