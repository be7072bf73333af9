import { InvalidArgumentError, Option, program } from "commander";

export const TIER_NAMES = ["off", "eager", "warm"];

/** An option that takes some of `choices`, with commas between them, and has all by default. */
export function listOption(flags, choices) {
  return new Option(flags, `any of ${choices.join(",")}`)
    .default(choices, "all")
    .argParser((text) => {
      const chosen = text.split(",");
      if (chosen.every((choice) => choices.includes(choice))) return chosen;
      throw new InvalidArgumentError(`The choices are ${choices.join(", ")}.`);
    });
}

export function requireVariable(name) {
  const meanings = { LUAU_SRC: "a checkout of Luau 0.735", LUAU_BIN: "Luau 0.735's luau command" };
  return process.env[name] || program.error(`Set ${name} to ${meanings[name]}.`);
}

/** The paths that have one of `names` as a folder or as their file's name; all, if there is none. */
export function selectByName(paths, names) {
  const matches = (path, name) => [path, ...path.replace(/\.luau?$/, "").split("/")].includes(name);
  const unknown = names.find((name) => !paths.some((path) => matches(path, name)));
  if (unknown) program.error(`There is no script named ${unknown}.`);
  return paths.filter((path) => names.length === 0 || names.some((name) => matches(path, name)));
}
