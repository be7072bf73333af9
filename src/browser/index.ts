// The entry `luau-jit/browser`.

export { browserCache, type BrowserCache, type BrowserCacheOptions } from "./cache.ts";
