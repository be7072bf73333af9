// An engine's process runs the program once, and then each line of Lua on its standard input.
// Among what the program prints, it prints marked lines: facts as JSON, and the end of each reply.

export const MARK = "\x1ebench ";
export const END_OF_REPLY = `${MARK}end\n`;

/** The global that holds what `driver.luau` returns. */
export const DRIVER = "bench_driver";
export const Request = {
  firstRun: `${DRIVER}.firstRun()`,
  nextRun: `${DRIVER}.nextRun()`,
  endReply: `${DRIVER}.endReply()`,
} as const;

export interface Facts {
  /** Missing if the run failed. */
  seconds?: number;
  /** Whether a hot function was still waiting for its code. */
  isBusy?: boolean;
  jit?: { compiledFunctions: number; deoptimizations: number; compileMs: number };
}

export interface Reply extends Facts {
  /** What the program printed. */
  output: string;
}

export function factLine(facts: Facts): string {
  return `${MARK}${JSON.stringify(facts)}\n`;
}

/** The first reply in `text` and what follows it, or nothing while the reply is incomplete. */
export function takeReply(text: string): { reply: Reply; rest: string } | undefined {
  const end = text.indexOf(END_OF_REPLY);
  if (end < 0) return undefined;
  const facts: Facts = {};
  const output = text.slice(0, end).replace(new RegExp(`${MARK}(.*)\n`, "g"), (_, json: string) => {
    if (json.trim()) Object.assign(facts, JSON.parse(json));
    return "";
  });
  return { reply: { ...facts, output }, rest: text.slice(end + END_OF_REPLY.length) };
}
