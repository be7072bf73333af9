// A client that steps, looks and moves its breakpoints at random.

import { Session } from "../../src/debug/session.ts";
import { Target } from "../../src/debug/target.ts";
import { Luau } from "../../src/index.ts";
import { Random } from "../fuzz/random.ts";

const STOPS = 25;
const MOVES = ["continue", "continue", "continue", "next", "stepIn", "stepOut"];
/** The later ones leave time for the callers to be compiled. */
const HIT_COUNTS = ["", "% 40", "% 40", "% 100"];

/**
 * The session is in this thread, and makes its requests where a real one would wait for them. `log` gets the
 * locals of the stopped thread at each stop, and whatever has gone wrong.
 */
export function meddle(vm, source, seed, log) {
  const tools = Luau.debuggerTools;
  const random = new Random(seed);
  const lineCount = String(source).split("\n").length;
  let response;
  let threadId;
  const session = new Session({
    tools,
    handlers: {},
    send(message) {
      if (message.type === "response") response = message;
      if (message.event === "stopped") threadId = message.body.threadId;
      if (message.success === false || message.event === "output") log.faults.push(message);
    },
    waitUntil() {
      const locals = look(threadId);
      look(random.pick(ask("threads").threads).id);
      if (log.stops.push(locals) === STOPS) return session.detach();
      setBreakpoints();
      ask(random.pick(MOVES), { threadId });
    },
  });

  function ask(command, args) {
    session.handle({ seq: 1, command, arguments: args });
    return response.body;
  }

  function look(id) {
    return ask("stackTrace", { threadId: id, levels: 4 }).stackFrames.map(
      ({ id: frameId, line }) => {
        const scopes = ask("scopes", { frameId }).scopes.map(
          (scope) => ask("variables", scope).variables,
        );
        const names = scopes.flat().flatMap(({ evaluateName }) => evaluateName ?? []);
        const table = ask("evaluate", { frameId, expression: `{ ${names.slice(0, 20)} }` });
        if (table.variablesReference) ask("variables", table);
        return [line, scopes[0]?.map(({ name, value }) => `${name} = ${value}`)];
      },
    );
  }

  function setBreakpoints() {
    const wish = () => ({
      line: 1 + random.below(lineCount),
      hitCondition: random.pick(HIT_COUNTS),
    });
    ask("setBreakpoints", {
      source: { path: "script" },
      breakpoints: Array.from({ length: 12 }, wish),
    });
  }

  session.add(new Target(tools.runtimeOf(vm), tools, "main", () => {}));
  ask("setExceptionBreakpoints", { filters: random.chance(20) ? ["caught"] : [] });
  setBreakpoints();
}
