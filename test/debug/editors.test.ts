// The extension for VS Code, with a stand-in for VS Code.

import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { DEFAULT_ENDPOINT } from "../../src/debug/mail.ts";
import { Client, folderWith, start } from "./client.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = join(ROOT, "editors/vscode");
const manifest = JSON.parse(readFileSync(join(FOLDER, "package.json"), "utf8"));
const [{ type, configurationAttributes }] = manifest.contributes.debuggers;

function activate() {
  const registered = {};
  const register = (name, provider) => name === type && Object.assign(registered, provider);
  const vscode = {
    DebugAdapterExecutable: function (command, args, options) {
      Object.assign(this, { command, args, ...options });
    },
    debug: {
      registerDebugAdapterDescriptorFactory: register,
      registerDebugConfigurationProvider: register,
    },
  };
  const path = join(FOLDER, manifest.main);
  const own = createRequire(path);
  const require = Object.assign((name) => (name === "vscode" ? vscode : own(name)), own);
  const exports = {};
  new Function("exports", "require", "__dirname", readFileSync(path, "utf8"))(
    exports,
    require,
    dirname(path),
  );
  exports.activate({ subscriptions: [] });
  return registered;
}

test("F5 debugs the open file with the workspace's install, even beside a script called debug", async () => {
  const files = { "debug.luau": "print('ran')" };
  const folder = folderWith(files);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/luau-jit"));
  const { createDebugAdapterDescriptor, resolveDebugConfiguration } = activate();
  const { command, args, cwd } = createDebugAdapterDescriptor({
    workspaceFolder: { uri: { fsPath: folder } },
  });
  const { request, program, ...rest } = resolveDebugConfiguration(undefined, {});
  expect(command).toBe("node");

  const child = start(args, cwd);
  const client = new Client(child.stdout, child.stdin, folder, files);
  await client.begin();
  await client.ask(request, {
    ...rest,
    program: program.replace("${file}", join(folder, "debug.luau")),
  });
  await client.ask("configurationDone");
  expect([await client.finish(), client.output.stdout]).toEqual([0, "ran\n"]);
});

test("the settings have the defaults of the code, and are all in the guide", () => {
  const { launch, attach } = configurationAttributes;
  const { host, port } = attach.properties;
  expect({ host: host.default, port: port.default }).toEqual(DEFAULT_ENDPOINT);
  const guide = readFileSync(join(ROOT, "docs/debugging.md"), "utf8");
  const names = Object.keys({ ...launch.properties, ...attach.properties });
  expect(names.filter((name) => !guide.includes(`| \`${name}\``))).toEqual([]);
});
