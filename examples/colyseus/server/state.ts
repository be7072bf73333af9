// What Colyseus keeps in step with the clients.

import { schema, type SchemaType } from "@colyseus/schema";

/** Bounds what one room's script can make the server encode and send. */
const MAX_BODIES = 150;
const MAX_TEXT_LENGTH = 64;

const NUMBERS = ["x", "y", "radius", "aimX", "aimY", "score", "health"] as const;
const TEXTS = ["kind", "session", "name"] as const;

export const Body = schema({
  kind: "string",
  x: "float32",
  y: "float32",
  radius: "float32",
  aimX: "float32",
  aimY: "float32",
  // Only players have these.
  session: "string",
  name: "string",
  score: "float32",
  health: "float32",
});
export type Body = SchemaType<typeof Body>;

export const ArenaState = schema({
  tick: { type: "uint32", default: 0 },
  players: { type: "uint8", default: 0 },
  /** The addresses at which the room may turn up if its process stops, with spaces between them. */
  servers: { type: "string", default: "" },
  bodies: { map: Body },
});
export type ArenaState = SchemaType<typeof ArenaState>;

/** Makes the state show a script's view, of which it takes only the values that fit. */
export function showView({ bodies }: ArenaState, view: unknown): void {
  if (!Array.isArray(view) || view.length > MAX_BODIES) {
    throw new Error(`view must return a list of at most ${MAX_BODIES} bodies`);
  }
  const gone = new Set(bodies.keys());
  for (const seen of view) {
    if (typeof seen?.id !== "number") throw new Error("each body needs a number as its id");
    const id = String(seen.id);
    if (!bodies.has(id)) bodies.set(id, new Body());
    gone.delete(id);
    const body = bodies.get(id)!;
    for (const key of NUMBERS) if (Number.isFinite(seen[key])) body[key] = seen[key];
    for (const key of TEXTS) {
      if (typeof seen[key] === "string") body[key] = clip(seen[key], MAX_TEXT_LENGTH);
    }
  }
  for (const id of gone) bodies.delete(id);
}

/** Half a surrogate pair, whether cut here or sent so, cannot be encoded. */
export function clip(text: string, length: number): string {
  return text.slice(0, length).toWellFormed();
}
