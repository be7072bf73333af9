const MAX_LINES = 2000;
const MAX_CHARACTERS = 200_000;

/** What one run prints, up to a limit: a script that prints without end must not bury the page. */
export class Transcript {
  text = "";
  readonly #onText: ((text: string) => void) | undefined;
  #lines = 0;
  #isCut = false;

  constructor(onText?: (text: string) => void) {
    this.#onText = onText;
  }

  add(line: string): void {
    if (this.#isCut) return;
    const room = this.#lines++ < MAX_LINES ? MAX_CHARACTERS - this.text.length : 0;
    this.#isCut = line.length >= room;
    if (room > 0) this.#append(`${line.slice(0, room)}\n`);
    if (this.#isCut) this.#append("… the rest of the output is left out\n");
  }

  #append(text: string): void {
    this.text += text;
    this.#onText?.(text);
  }
}
