// What the page is told of the rules that it can play.

import { matchMaker } from "@colyseus/core";

export interface Listing {
  /** The file's name, without its extension. */
  readonly name: string;
  readonly roomName: string;
  /** How many of its rooms have no seat left, on any process. */
  readonly fullRooms: number;
}

/**
 * Colyseus puts a room's name into URLs as it is, and counts its characters as bytes. So whatever is not
 * plain is spelt as its code between tildes.
 */
export function roomNameOf(rulesName: string): string {
  return rulesName.replace(/[^\w.-]/gu, (character) => `~${character.codePointAt(0)}~`);
}

export async function listRules(names: Iterable<string>): Promise<Listing[]> {
  const full = (await matchMaker.query()).filter((room) => room.clients >= room.maxClients);
  return [...names].map((name) => {
    const roomName = roomNameOf(name);
    return { name, roomName, fullRooms: full.filter((room) => room.name === roomName).length };
  });
}
