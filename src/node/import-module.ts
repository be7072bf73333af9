/** Code that the build has made a script cannot import, so there the build puts its loader's way here. */
export function importModule(url: URL): Promise<unknown> {
  return import(url.href);
}
