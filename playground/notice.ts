// The line above the editor that tells of links and of saved scripts.

import { element } from "./dom.ts";

const notice = element("notice");
const field = notice.querySelector("input")!;

export function notify(text: string, kind: "news" | "trouble" = "news"): void {
  notice.hidden = false;
  notice.className = kind;
  notice.querySelector("p")!.textContent = text;
  field.hidden = true;
}

/** Shows the link too, for a browser that has not let it be copied. */
export function offerLink(text: string, link: string): void {
  notify(text);
  field.hidden = false;
  field.value = link;
  field.select();
}

/** For when the script has changed, so that a link on offer is of older text. */
export function withdrawLink(): void {
  if (!field.hidden) notice.hidden = true;
}

/** Only the visitor dismisses word of trouble. */
export function dismissNews(): void {
  if (notice.className === "news") notice.hidden = true;
}

field.addEventListener("focus", () => field.select());
notice.querySelector("button")!.addEventListener("click", () => (notice.hidden = true));
