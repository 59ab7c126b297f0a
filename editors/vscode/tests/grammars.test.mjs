// Tokenises with the library that VS Code itself uses.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

const { contributes } = JSON.parse(readFileSync('package.json', 'utf8'));
await oniguruma.loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm').buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    JSON.parse(readFileSync(contributes.grammars.find((grammar) => grammar.scopeName === scope).path, 'utf8')),
});

/** Each coloured piece as `text → scope`, and how many constructs are open at the end. */
async function tokenise(extension, text) {
  const { id } = contributes.languages.find((language) => language.extensions.includes(extension));
  const grammar = await registry.loadGrammar(contributes.grammars.find(({ language }) => language === id).scopeName);
  const pieces = [];
  let state = textmate.INITIAL;
  for (const line of text.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of tokens) {
      const scope = scopes.at(-1).replace(/\.betamill$/, '');
      if (!/^(source|meta)/.test(scope)) pieces.push(`${line.slice(startIndex, endIndex)} → ${scope}`);
    }
    state = ruleStack;
  }
  return { pieces, open: state.depth - 1 };
}

const CASES = {
  '.lam': [
    ["twice f x = f' x1 -- why", 'twice → entity.name.function', '= → keyword.operator', '-- why → comment.line'],
    ["λx' y'. 12", 'λ → storage.type.function', '12 → constant.numeric'],
    ['iffy inner `if` True', '`if` → variable.other.quoted', 'True → constant.language'],
    ['import "a--b.lam"', 'import → keyword.control.import', '"a--b.lam" → string.quoted.double'],
    ['f #1 # note', '#1 → variable.other.index', '# note → comment.line'],
    ['x == y', '== → keyword.operator'],
    ['{-{--}-}1', ...['{-', '{-', '-}', '-}'].map((end) => `${end} → comment.block`), '1 → constant.numeric'],
  ],
  '.lc': [
    [
      'eval one : x#1 =cbv*:w> y',
      'eval → keyword.other',
      'one → entity.name.section',
      '=cbv*:w> → keyword.control.step',
    ],
    ['a --> b →β c -- why', '--> → keyword.control.step', '→β → keyword.control.step', '-- why → comment.line'],
    [
      '--@ only =b>',
      '--@ → keyword.control.directive',
      'only → keyword.control.directive',
      '=b> → keyword.control.step',
    ],
    [
      'run r with a.rules : x',
      'run → keyword.other',
      'r → entity.name.section',
      'with → keyword.other',
      'a.rules → entity.name.type',
    ],
    ['  [App] (a, b)\n  [x] ⊢ y', '[App] → entity.name.tag', '⊢ → keyword.operator'],
    ['{-{--}1', ...['{-', '{-', '-}'].map((end) => `${end} → comment.block`), '1 → constant.numeric'],
  ],
  '.rules': [
    ['M, N : term -- why', 'term → support.type', '-- why → comment.line'],
    ['----- beta', '----- → keyword.operator.bar', 'beta → entity.name.tag'],
    [
      '[var] M -->v N where y fresh',
      '[var] → entity.name.tag',
      '-->v → keyword.control.step',
      'where → keyword.control',
      'fresh → keyword.control',
    ],
    ['extends cek-callcc', 'extends → keyword.control.import', 'cek-callcc → entity.name.type'],
    ['starts(M) = □', 'starts → entity.name.function', '= → keyword.operator', '□ → constant.language'],
  ],
};

for (const [extension, cases] of Object.entries(CASES)) {
  for (const [text, ...pieces] of cases) {
    test(`${extension}: ${text}`, async () => assert.deepEqual(await tokenise(extension, text), { pieces, open: 0 }));
  }

  test(`the project's own ${extension} files are coloured, and leave nothing open`, async () => {
    const paths = ['examples', 'prelude', 'rules']
      .flatMap((folder) => readdirSync(`../../${folder}`, { recursive: true }).map((path) => `../../${folder}/${path}`))
      .filter((path) => path.endsWith(extension));
    assert.ok(paths.length > 0);
    for (const path of paths) {
      const { pieces, open } = await tokenise(extension, readFileSync(path, 'utf8'));
      assert.ok(pieces.length > 0 && open === 0, path);
    }
  });
}
