import * as modules from "node:module";

/** webpack replaces a call of `createRequire` that it can see. For Node's own modules, any path will do. */
export const requireOfNode: NodeJS.Require = Reflect.get(
  modules,
  "createRequire",
)(process.execPath);
