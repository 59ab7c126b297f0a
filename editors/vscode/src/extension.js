// Starts `betamill lsp`, which does all the work.

const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

const LANGUAGES = ['betamill', 'betamill-proof', 'betamill-rules'];

/** @type {LanguageClient | undefined} */
let client;

/**
 * @param {vscode.FileSystemWatcher} watcher
 * @param {string} cwd The extension's own folder. Windows looks for a program in the working folder before the PATH,
 * so with the default, which is the workspace, any workspace could supply `betamill.exe`.
 */
async function restart(watcher, cwd) {
  await deactivate();
  const settings = vscode.workspace.getConfiguration('betamill');
  const command = settings.get('path') || 'betamill';
  client = new LanguageClient(
    'betamill',
    'betamill',
    { command: String(command), args: ['lsp', '--stdio', ...settings.get('arguments', [])], options: { cwd } },
    {
      documentSelector: LANGUAGES.flatMap((language) => ['file', 'untitled'].map((scheme) => ({ language, scheme }))),
      synchronize: { fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage('betamill did not start. Install it, or set betamill.path to where it is.');
  }
}

/** @param {vscode.ExtensionContext} context */
function activate(context) {
  const watcher = vscode.workspace.createFileSystemWatcher('**/*.{lam,lambda,lc,rules}');
  // One restart waits for another, so that no server is left behind.
  let restarting = Promise.resolve();
  const again = () => (restarting = restarting.then(() => restart(watcher, context.extensionPath)));
  context.subscriptions.push(
    watcher,
    vscode.commands.registerCommand('betamill.restart', again),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('betamill') && again()),
  );
  return again();
}

async function deactivate() {
  const old = client;
  client = undefined;
  // One that has crashed cannot be stopped.
  await old?.dispose().catch(() => {});
}

module.exports = { activate, deactivate };
