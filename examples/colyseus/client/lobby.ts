// The form, in which a player gives a name and chooses the rules.

import type { Listing } from "../server/lobby.ts";
import { expectAnswer, NO_ANSWER, showTrouble } from "./notices.ts";

const PARAMETER = "rules";
const DEFAULT_RULES = "arena";

const form = document.querySelector("form")!;
const nameField = form.querySelector("input")!;
const chooser = form.querySelector("select")!;

export async function fetchListings(): Promise<Listing[]> {
  try {
    return await (await fetch("rules")).json();
  } catch {
    throw new Error(NO_ANSWER);
  }
}

export function showForm(message: string): void {
  showTrouble(message);
  form.hidden = false;
}

/** Offers the rules that the server has, and selects those that the page's address names. */
function offer(listings: readonly Listing[]): void {
  const asked = new URLSearchParams(location.search).get(PARAMETER);
  // An accented letter has two spellings, and file systems differ in which they keep.
  const named = (wanted: string): Listing | undefined =>
    listings.find(({ name }) => name.normalize() === wanted.normalize());
  const chosen = asked ? named(asked) : (named(DEFAULT_RULES) ?? listings[0]);
  chooser.replaceChildren(...listings.map(({ name, roomName }) => new Option(name, roomName)));
  chooser.value = chosen?.roomName ?? "";
  chooser.closest("label")!.hidden = chosen !== undefined && listings.length === 1;
  showForm(chosen ? "" : `There are no rules called “${asked}”. Choose from those below.`);
}

export async function openLobby(join: (roomName: string, name: string) => void): Promise<void> {
  chooser.addEventListener("change", () => {
    const query = new URLSearchParams({ [PARAMETER]: chooser.selectedOptions[0]!.textContent });
    history.replaceState(null, "", `?${query}`);
    showTrouble("");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    form.hidden = true;
    join(chooser.value, nameField.value);
  });

  expectAnswer();
  try {
    offer(await fetchListings());
    nameField.focus();
  } catch {
    showTrouble(`${NO_ANSWER} Reload the page to try again.`);
  }
}
