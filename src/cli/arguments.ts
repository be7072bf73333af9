import { parse } from "./commands.ts";
import { STANDARD_STREAM } from "./input.ts";
import { DEFAULTS, numberIn, OPTIONS, type Options, type Request } from "./options.ts";
import type { Output } from "./output.ts";

const ARGUMENT_MARKERS = ["-a", "--program-args"];
const OTHER_COMMANDS = ["check", "compile", "build", "disasm", "cache"];

/** Gives an exit code once it has printed the help, the version, or what is wrong. */
export async function parseArguments(
  words: readonly string[],
  output: Output,
): Promise<Request | number> {
  const [own, programArgs] = splitLine(words);
  return (
    readPlainRun(own, programArgs) ?? parse(await import("commander"), own, programArgs, output)
  );
}

/** The command's own words, and the script's, which may look like options. */
function splitLine(words: readonly string[]): [readonly string[], readonly string[]] {
  const marker = words.findIndex((word) => ARGUMENT_MARKERS.includes(word));
  const own = marker < 0 ? words : words.slice(0, marker);
  const end = own.includes("--lune") ? endOfLuneTool(own) : undefined;
  if (end === undefined) return [own, words.slice(own.length + 1)];
  const isMarked = end === marker || words[end] === "--";
  return [words.slice(0, end), words.slice(isMarked ? end + 1 : end)];
}

/** As with `lune run`, a tool's arguments need no marker. */
function endOfLuneTool(words: readonly string[]): number | undefined {
  for (let index = 0; index < words.length; index++) {
    const word = words[index]!;
    if (word.startsWith("-") && word !== STANDARD_STREAM) {
      if (OPTIONS.some(({ flags }) => flags.startsWith(`${word} <`))) index++;
    } else if (word !== "run") {
      const isTool = words.indexOf("--lune") < index && !OTHER_COMMANDS.includes(word);
      return isTool ? index + 1 : undefined;
    }
  }
  return undefined;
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
