/** The lines that a script's `--> text` comments say that it prints. */
export function expectedOutput(source) {
  const comments = source.toString().matchAll(/-->(?: (.*))?$/gm);
  return Array.from(comments, ([, line = ""]) => `${line}\n`).join("");
}
