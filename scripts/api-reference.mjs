// Writes `docs/api.md` from the doc comments in the package's declarations. `npm run docs` runs it.

import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { format } from "oxfmt";
import { parseSync } from "vite";

export const PAGE = "docs/api.md";
const ENTRIES = {
  "luau-jit": "dist/types/index.d.ts",
  "luau-jit/node": "dist/types/node/index.d.ts",
  "luau-jit/browser": "dist/types/browser/index.d.ts",
};
/** In the order in which they are listed. */
const KINDS = [
  "ClassDeclaration",
  "TSDeclareFunction",
  "VariableDeclaration",
  "TSInterfaceDeclaration",
  "TSTypeAliasDeclaration",
];
/** What a reader is most likely to have come for. */
const FIRST = ["Luau", "LuauOptions"];
const INTRODUCTION = `# API reference

This page lists everything that the package exports. [Embedding](embedding.md) explains how to use it, with examples. \`npm run docs\` generates the page from the doc comments in \`src\`, so edit those.

\`Dynamic\` is \`any\`: it stands for what comes from a script, whose type only the host can know.`;

/** @throws {Error} if an export or one of its members has no doc comment. */
export async function apiReference() {
  const sections = Object.entries(ENTRIES).map(([entry, path]) => {
    const exports = exportsOf(new Declarations(path));
    const index = exports.map(({ name }) => `[\`${name}\`](#${name.toLowerCase()})`).join(", ");
    return [`## \`${entry}\``, index, ...exports.map(describeExport)].join("\n\n");
  });
  return (await format(PAGE, [INTRODUCTION, ...sections].join("\n\n"))).code;
}

/** One `.d.ts` file. */
class Declarations {
  constructor(path) {
    this.path = path;
    this.text = readFileSync(path, "utf8");
    const { program, comments } = parseSync(path, this.text);
    this.statements = program.body;
    this.comments = comments;
  }

  /** On one line, and without the words that every declaration has. */
  codeOf({ start }, end) {
    return this.text
      .slice(start, end)
      .replace(/\s+/g, " ")
      .replace(/\b(?:export|declare|readonly(?= \w+\??:)) |;$| $/g, "")
      .replace(/; }/g, " }");
  }

  docOf(node) {
    const comment = this.comments.findLast(({ end }) => end <= node.start);
    if (!comment || this.text.slice(comment.end, node.start).trim() !== "") {
      throw new Error(
        `${this.path} has no doc comment for ${this.codeOf(node, node.end).slice(0, 60)}`,
      );
    }
    return comment.value
      .replace(/^\s*\*/gm, "")
      .replace(/@throws \{(\w+)\}/g, "Throws a `$1`")
      .replace(/\s+/g, " ")
      .trim()
      .replace(/`$/, "`.");
  }
}

function exportsOf(entry) {
  const rank = ({ name, node }) =>
    FIRST.includes(name) ? FIRST.indexOf(name) - FIRST.length : KINDS.indexOf(node.type);
  return entry.statements
    .flatMap(({ source, specifiers }) => {
      const file = new Declarations(join(dirname(entry.path), source.value.replace(/js$/, "d.ts")));
      return specifiers.map(({ local: { name } }) => {
        const statement = file.statements.find(({ declaration }) => nameOf(declaration) === name);
        return { name, file, statement, node: statement.declaration };
      });
    })
    .sort((left, right) => rank(left) - rank(right) || left.name.localeCompare(right.name, "en"));
}

function nameOf(declaration) {
  return (declaration?.declarations?.[0] ?? declaration)?.id?.name;
}

function describeExport({ name, file, statement, node }) {
  const heading = file.codeOf(node, node.body?.start ?? node.end);
  const members = (node.body?.body ?? [])
    .filter(isPublic)
    .map((member) => `- \`${file.codeOf(member, member.end)}\`<br>${file.docOf(member)}`);
  const code = `\`\`\`text\n${heading}\n\`\`\``;
  return [`### ${name}`, code, file.docOf(statement), members.join("\n")].join("\n\n");
}

/** The comment on `dispose` tells of its twin, `[Symbol.dispose]`. */
function isPublic({ accessibility, key, computed }) {
  return (
    accessibility !== "private" &&
    key?.type !== "PrivateIdentifier" &&
    !(computed && key.name === "DISPOSE")
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await apiReference());
