// `stdio.prompt`. Each answer is a line, so a pipe can give answers too.

import type { Argument } from "./arguments.ts";

export interface Terminal {
  say(text: string): void;
  /** Empty at the end of the input. */
  readLine(): string | Promise<string>;
}

const KINDS = ["text", "confirm", "select", "multiselect"] as const;
/** For an answer that does not fit the question. */
const AGAIN = Symbol();

export function prompt(
  terminal: Terminal,
  kind: Argument,
  message: Argument,
  detail: Argument,
): Promise<unknown> {
  const chosen = kind.given?.choice(KINDS) ?? "text";
  const question = (chosen === "confirm" ? message : message.given)?.string() ?? "";
  if (chosen === "text") {
    const usual = detail.given?.string() ?? "";
    return ask(terminal, usual ? `${question} (${usual})` : question, (answer) => answer || usual);
  }
  if (chosen === "confirm") {
    const usual = typeof detail.value === "boolean" ? detail.value : AGAIN;
    const hint = usual === AGAIN ? "y/n" : usual ? "Y/n" : "y/N";
    return ask(terminal, `${question} [${hint}]`, (answer) => {
      const word = answer.trim();
      return /^y(es)?$/i.test(word) ? true : /^no?$/i.test(word) ? false : word ? AGAIN : usual;
    });
  }

  if (!detail.given) detail.mismatch("table");
  const items = detail.entries().map(([, item], index) => `  ${index + 1}) ${item.string()}\n`);
  terminal.say(`${question}\n${items.join("")}`);
  return ask(terminal, chosen === "select" ? "Number" : "Numbers", (answer) => {
    const numbers = [...new Set(answer.match(/[^\s,]+/g)?.map(Number))].sort((a, b) => a - b);
    if (numbers.some((number) => items[number - 1] === undefined)) return AGAIN;
    return chosen === "multiselect" ? numbers : numbers.length > 1 ? AGAIN : numbers[0];
  });
}

async function ask(
  terminal: Terminal,
  question: string,
  interpret: (answer: string) => unknown,
): Promise<unknown> {
  while (true) {
    terminal.say(`${question}: `);
    const line = await terminal.readLine();
    if (line === "") throw new Error("the input has ended before the prompt had its answer");
    const result = interpret(line.replace(/\r?\n$/, ""));
    if (result !== AGAIN) return result;
  }
}
