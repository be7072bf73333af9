import { element, make } from "./dom.ts";
import { Drafts } from "./drafts.ts";
import { Editor } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { decodeLink, encodeLink, LinkError } from "./link.ts";
import { dismissNews, notify, offerLink, withdrawLink } from "./notice.ts";
import { Results } from "./results.ts";

const chooser = element<HTMLSelectElement>("examples");
const discardButton = element("reset");
const editor = new Editor(element("editor"), save);
const results = new Results(editor);
const drafts = new Drafts({
  onMoved: (from, to) =>
    notify(`Another tab has changed “${from}”, so this tab's version is now “${to}”.`),
  onUnsaved: () =>
    notify(
      "The browser's storage is full or forbidden, so your edits end with this tab. Share makes a link that keeps them.",
      "trouble",
    ),
});

function showTitles(): void {
  const { titles, title } = drafts;
  const group = (label: string, members: string[]): HTMLElement[] =>
    members.length === 0
      ? []
      : [make("optgroup", { label }, ...members.map((one) => new Option(one)))];
  chooser.replaceChildren(
    ...group("Examples", [...EXAMPLES.keys()]),
    ...group("Other scripts", titles.slice(EXAMPLES.size)),
  );
  chooser.value = title;
  discardButton.hidden = drafts.text === EXAMPLES.get(title);
  discardButton.textContent = EXAMPLES.has(title) ? "Reset" : "Delete";
}

/** For when the address no longer holds what the editor does. */
function leaveLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function save(): void {
  leaveLink();
  withdrawLink();
  drafts.save(editor.text);
  showTitles();
}

function showDraft(): void {
  editor.open(drafts.text);
  showTitles();
  results.run();
}

function choose(): void {
  leaveLink();
  dismissNews();
  drafts.open(chooser.value);
  showDraft();
}

function discard(): void {
  const { title } = drafts;
  const isExample = EXAMPLES.has(title);
  if (!confirm(isExample ? `Discard your edits to “${title}”?` : `Delete “${title}”?`)) return;
  leaveLink();
  dismissNews();
  drafts.discard();
  if (!isExample) return showDraft();
  // As an edit, it can still be undone.
  editor.text = drafts.text;
  results.run();
}

function showLinkError(error: unknown): void {
  if (!(error instanceof LinkError)) throw error;
  notify(error.message, "trouble");
}

async function share(): Promise<void> {
  const link = new URL(await encodeLink(editor.text), location.href).href;
  offerLink("This link holds the script:", link);
  // A page that is not served securely has no clipboard, and any page may be refused it.
  await navigator.clipboard?.writeText(link).then(
    () => offerLink("Copied. This link holds the script:", link),
    () => {},
  );
}

/** Gives whether the page's address had a script. */
async function followLink(): Promise<boolean> {
  const source = await decodeLink(location.hash).catch(showLinkError);
  if (typeof source !== "string") return false;
  drafts.openShared(source);
  notify("This script came in a link. Your own are in the list, as you left them.");
  showDraft();
  return true;
}

chooser.addEventListener("change", choose);
discardButton.addEventListener("click", discard);
element("share").addEventListener("click", () => share().catch(showLinkError));
element("run").addEventListener("click", () => results.run());
element("stop").addEventListener("click", () => results.stop());
addEventListener("hashchange", followLink);
// A page that the browser has put to sleep hears of no change, and wakes with `pageshow`.
for (const type of ["storage", "pageshow"]) {
  addEventListener(type, () => {
    drafts.rescue();
    showTitles();
  });
}
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    // The editor would make a new line of it.
    event.preventDefault();
    event.stopPropagation();
    results.run();
  },
  { capture: true },
);

drafts.rescue();
if (!(await followLink())) showDraft();
