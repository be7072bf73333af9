/** `/`, or a drive such as `C:/`. */
const ROOT = /^(?:[A-Za-z]:)?\//;

export function withForwardSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

export function isAbsolute(path: string): boolean {
  return ROOT.test(withForwardSlashes(path));
}

/** Drops what parts it can without looking at files. A relative path begins with `./` or `../`. */
export function normalize(path: string): string {
  path = withForwardSlashes(path);
  const root = ROOT.exec(path)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of path.slice(root.length).split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (root === "") parts.push(part);
  }
  return (root || (parts[0] === ".." ? "" : "./")) + parts.join("/");
}

export function join(folder: string, path: string): string {
  return normalize(isAbsolute(path) ? path : `${folder}/${path}`);
}
