import { parse } from "./commands.ts";
import { DEFAULTS, numberIn, OPTIONS, type Options, type Request } from "./options.ts";
import type { Output } from "./output.ts";

/** Gives an exit code once it has printed the help, the version, or what is wrong. */
export async function parseArguments(
  words: readonly string[],
  output: Output,
): Promise<Request | number> {
  // What follows `-a` is the script's, even if it looks like an option.
  const split = words.findIndex((word) => word === "-a" || word === "--program-args");
  const [own, programArgs] =
    split < 0 ? [words, []] : [words.slice(0, split), words.slice(split + 1)];
  return (
    readPlainRun(own, programArgs) ?? parse(await import("commander"), own, programArgs, output)
  );
}

/** Loading and setting up commander would be a sixth of a short run, so the usual line does without. */
function readPlainRun(
  words: readonly string[],
  programArgs: readonly string[],
): Request | undefined {
  const options: Record<string, unknown> = { ...DEFAULTS, programArgs };
  const files: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index]!;
    if (!word.startsWith("-")) {
      files.push(word);
      continue;
    }
    const [flag, joined] = word.startsWith("--") ? [word, ""] : [word.slice(0, 2), word.slice(2)];
    const { sets, range, choices } =
      OPTIONS.find(({ flags }) => flags.split(" ")[0] === flag) ?? {};
    const text = range || choices ? joined || (words[++index] ?? "") : "";
    const value = range
      ? numberIn(range, text)
      : choices
        ? choices.find((choice) => choice === text)
        : !flag.startsWith("--no-");
    if (!sets || value === undefined) return undefined;
    options[sets] = value;
  }
  // Any other first word may be a command.
  if (!/[./]/.test(files[0] ?? "")) return undefined;
  return { command: "run", files, options: options as unknown as Options };
}
