// The Output tab.

import { make } from "./dom.ts";

/** Lines up to this long are made to fit a narrow screen, so that a picture in text stays whole. */
const MAX_FITTED_COLUMNS = 80;

export class Output {
  readonly #root: HTMLElement;
  readonly #printed: HTMLElement;
  /** The errors since the last text was printed. */
  readonly #failure: HTMLElement;
  #columns = 0;

  constructor(root: HTMLElement) {
    this.#root = root;
    this.#printed = root.querySelector("#printed")!;
    this.#failure = root.querySelector("#failure")!;
  }

  clear(): void {
    this.#printed.textContent = this.#failure.textContent = "";
    this.#columns = 0;
    this.#printed.style.removeProperty("--columns");
  }

  print(text: string): void {
    this.#printed.append(...this.#failure.childNodes, text);
    for (const { length } of text.split("\n")) {
      if (length <= this.#columns || length > MAX_FITTED_COLUMNS) continue;
      this.#columns = length;
      this.#printed.style.setProperty("--columns", String(length));
    }
  }

  addError(message: string): void {
    this.#failure.append(make("span", { className: "error" }, `${message}\n`));
  }

  showLastError(): void {
    [...this.#root.querySelectorAll(".error")].at(-1)?.scrollIntoView({ block: "nearest" });
  }
}
