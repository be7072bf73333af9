// Tells VS Code how to start `luau-jit debug`.

const { dirname, join } = require("node:path");
const vscode = require("vscode");

const TYPE = "luau-jit";
const WORDS = ["debug", "--stdio"];

/** The workspace's own install, or else the one that this folder is in. */
function findCommand(workspace) {
  try {
    const paths = workspace ? [workspace, __dirname] : [__dirname];
    return join(dirname(require.resolve("luau-jit/package.json", { paths })), "dist", "cli.cjs");
  } catch {
    return undefined;
  }
}

function createDebugAdapterDescriptor({ workspaceFolder }) {
  const cwd = workspaceFolder?.uri.fsPath;
  const command = findCommand(cwd);
  return command
    ? new vscode.DebugAdapterExecutable("node", [command, ...WORDS], { cwd })
    : new vscode.DebugAdapterExecutable("luau-jit", WORDS, { cwd });
}

/** Without a launch.json, F5 runs the file that is open. */
function resolveDebugConfiguration(_folder, configuration) {
  if (configuration.request) return configuration;
  return {
    ...configuration,
    type: TYPE,
    request: "launch",
    name: "Run this script",
    program: "${file}",
  };
}

exports.activate = ({ subscriptions }) => {
  subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, { createDebugAdapterDescriptor }),
    vscode.debug.registerDebugConfigurationProvider(TYPE, { resolveDebugConfiguration }),
  );
};
