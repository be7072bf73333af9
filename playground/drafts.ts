// Edits outlive a change of example and, where the browser lets a page store things, a reload.

const PREFIX = "luau-jit playground: ";
const thisVisit = new Map<string, string>();

export function recall(key: string): string | undefined {
  try {
    return thisVisit.get(key) ?? localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, text: string): void {
  thisVisit.set(key, text);
  try {
    localStorage.setItem(PREFIX + key, text);
  } catch {
    // Storage is full or forbidden.
  }
}
