import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';

test('the program starts in the folder of the extension, and not in the workspace', async () => {
  const servers = [];
  const libraries = {
    vscode: {
      commands: { registerCommand() {} },
      workspace: {
        createFileSystemWatcher() {},
        onDidChangeConfiguration() {},
        getConfiguration: () => ({ get: (_, fallback) => fallback }),
      },
    },
    'vscode-languageclient/node': {
      LanguageClient: class {
        constructor(id, name, server) {
          servers.push([server.command, server.options?.cwd]);
        }
        async start() {}
      },
    },
  };
  const module = {};
  const source = readFileSync(new URL('../src/extension.js', import.meta.url), 'utf8');
  runInNewContext(source, { module, require: (name) => libraries[name] });
  await module.exports.activate({ extensionPath: '/extensions/betamill', subscriptions: [] });
  assert.deepEqual(servers, [['betamill', '/extensions/betamill']]);
});
