import { fileURLToPath } from "node:url";

/** The path, if the host has given a path or a file's URL. Under jsdom there are two classes of URL. */
export function givenPath(place: unknown): string | undefined {
  const { href } = Object(place) as Partial<URL>;
  const path = typeof href === "string" ? fileURLToPath(href) : place;
  return typeof path === "string" && path !== "" ? path : undefined;
}
