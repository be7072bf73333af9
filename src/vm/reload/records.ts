import type { RecordDeclaration } from "../../compiler/check/syntax/tree.ts";
import { LuauError } from "../error.ts";
import type { Outline } from "./outline.ts";

/** Records that exist have their fields for good. @throws {LuauError} if a declaration has changed. */
export function checkRecords(file: string, older: Outline, newer: Outline): void {
  const [before, after] = [recordsIn(older), recordsIn(newer)];
  const [known, kept] = [new Set(before.map(layoutOf)), new Set(after.map(layoutOf))];
  for (const record of after) {
    const { text } = record.name;
    const old = before.find((own) => own.name.text === text && !kept.has(layoutOf(own)));
    if (!old || known.has(layoutOf(record))) continue;
    const line = newer.lineAt(record.start);
    const change = `from ${layoutOf(old)} to ${layoutOf(record)}`;
    throw new LuauError("runtime", `${file}:${line}: a reload cannot change a record ${change}`, {
      file,
      line,
    });
  }
}

function recordsIn({ functions }: Outline): RecordDeclaration[] {
  return functions.flatMap(({ notes }) => notes.records);
}

function layoutOf({ name, form, fields }: RecordDeclaration): string {
  const list = fields.map((field) => field.name.text).join(", ");
  return form === "named" ? `${name.text} { ${list} }` : `${name.text}(${list})`;
}
