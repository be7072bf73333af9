import { Printer } from "../../../src/jit/compile/ir/print.ts";
import { compileBatch, PASSES } from "../../../src/jit/compile/pipeline.ts";
import { SpeculationLevel } from "../../../src/jit/compile/profile.ts";
import { analysisOf } from "../../../src/jit/compile/translate/bytecode/analysis.ts";
import { translate } from "../../../src/jit/compile/translate/translate.ts";
import { createVm } from "../../support/inside.ts";
import { diffLines, stabilize, tidyWat } from "./text.ts";

/** Gives the `ir` and the `wat` of the source's `f`, and the `changes` that each run of `pass` made. */
export async function compileExample(source, pass) {
  const request = await requestFor(source);
  const batch = { units: [request], dumpsIr: true, dumpsWat: true, verifies: true };
  const { units, wat } = compileBatch(batch);
  if (units[0].refusal) throw new Error(units[0].refusal);
  return {
    changes: changesBy(pass, request).map(stabilize),
    ir: stabilize(`; After all the passes:\n\n${units[0].ir}\n`),
    wat: stabilize(tidyWat(wat, request.linkNames)),
  };
}

/** With the feedback of the whole run, so that it does not depend on when tiering would compile. */
async function requestFor(source) {
  const requests = [];
  let hasEnded = false;
  const compiler = {
    isReady: () => hasEnded,
    submit({ units }, onDone) {
      requests.push(...units);
      onDone({
        units: units.map(() => ({ refusal: "only its request is wanted" })),
        milliseconds: 0,
      });
    },
    poll() {},
    close() {},
  };
  const vm = await createVm({ jit: { mode: "all", threshold: 0, compiler } });
  vm.run(source);
  hasEnded = true;
  await vm.whenCompiled();
  vm.dispose();

  const request = requests.find(({ protos }) => protos[0].name === "f");
  const { loops } = analysisOf(request.protos[0].proto).flow;
  return {
    ...request,
    loopHeader: /^--# loop$/m.test(source) ? loops.at(-1).header.start : undefined,
    speculationLevel: SpeculationLevel[/^--# level (\w+)$/m.exec(source)?.[1] ?? "Full"],
  };
}

function changesBy(shown, request) {
  if (!shown) return [];
  const graph = translate(request).main;
  const printer = new Printer(request);
  return PASSES.flatMap((pass) => {
    if (pass !== shown) return (pass(graph), []);
    const before = printer.print(graph);
    pass(graph);
    const after = printer.print(graph);
    return before === after ? [] : `; What ${pass.name} did:\n\n${diffLines(before, after)}\n`;
  });
}
