// For a `require` that says neither "node" nor "module". That is jest with jsdom, up to some release of 30,
// or a bundler for browsers that has been given conditions of its own. Only jest has `module.require`, and
// the bundler must not see it called.

const requireAtRunTime = Reflect.get(module, "require");
module.exports = requireAtRunTime ? requireAtRunTime("./index.cjs") : require("./browser.js");
