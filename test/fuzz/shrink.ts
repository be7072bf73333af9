/** A smaller text for which `stillFails` holds. It stops trying once `isOutOfTime`. */
export async function shrink(text, stillFails, isOutOfTime = () => false) {
  for (let before; before !== text;) {
    before = text;
    for (const edits of [withoutLines, withoutBlocks, withoutBrackets]) {
      for (let index = 0, list = edits(text); index < list.length && !isOutOfTime(); index++) {
        if (!(await stillFails(list[index]))) continue;
        text = list[index--];
        list = edits(text);
      }
    }
  }
  return text;
}

/** The text without a run of lines, the longest runs first. */
function withoutLines(text) {
  const lines = text.split("\n");
  return [16, 6, 3, 1].flatMap((length) =>
    lines.flatMap((_, first) =>
      first % length === 0 ? [lines.toSpliced(first, length).join("\n")] : [],
    ),
  );
}

/** The text without the first and last line of a block. */
function withoutBlocks(text) {
  const lines = text.split("\n");
  return lines.flatMap((line, first) => {
    const last = lines.findIndex((other, index) => index > first && /^\s*(end|until)/.test(other));
    if (last < 0 || !/(do|then|\)) *$/.test(line)) return [];
    return [lines.toSpliced(last, 1).toSpliced(first, 1).join("\n")];
  });
}

/** The text with a constant in place of a call or of something in brackets. */
function withoutBrackets(text) {
  const open = [];
  const edits = [];
  for (const { 0: token, index } of text.matchAll(/[\w.]*\(|\)/g)) {
    if (token !== ")") open.push(index);
    else if (open.length > 0) edits.push(`${text.slice(0, open.pop())}1${text.slice(index + 1)}`);
  }
  return edits.sort((left, right) => left.length - right.length);
}
