// What the page says to the player.

/** The server sends the state 20 times a second, and answers a request about as fast. */
const SILENCE_MS = 2000;
export const NO_ANSWER = "The server is not answering.";

const trouble = document.querySelector("#trouble")!;
const company = document.querySelector("#company")!;
let silence: ReturnType<typeof setTimeout> | undefined;

/** Screen readers announce every change, also one to the same text. */
function say(notice: Element, text: string): void {
  if (notice.textContent !== text) notice.textContent = text;
}

/** Shows what has gone wrong, or for "" that nothing has. It ends any wait for an answer. */
export function showTrouble(text: string): void {
  clearTimeout(silence);
  say(trouble, text);
}

/** Says that the server is silent, unless this or `showTrouble` is called again soon. */
export function expectAnswer(): void {
  showTrouble("");
  silence = setTimeout(() => say(trouble, `${NO_ANSWER} Waiting for it…`), SILENCE_MS);
}

/** `fullRooms` is how many rooms the player was kept out of. */
export function showCompany(players: number, fullRooms = 0): void {
  const others = fullRooms === 1 ? "the other one was" : "the others were";
  const alone =
    fullRooms > 0
      ? `You are alone in a new room, because ${others} full.`
      : "You are alone in this room.";
  say(company, players === 1 ? `${alone} The next player can join you.` : "");
}
