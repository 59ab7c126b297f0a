// Makes the one script of the package, and gathers the licences of the libraries in it.

import { build } from 'esbuild';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';

const { metafile } = await build({
  entryPoints: ['src/extension.js'],
  outfile: 'out/extension.js',
  bundle: true,
  minify: true,
  platform: 'node',
  external: ['vscode'],
  metafile: true,
});

const libraries = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/^.*node_modules\/[^/]+/) ?? []));
const notices = ['../..', ...libraries].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^licen[cs]e/i.test(name))
    .map((name) => `${folder === '../..' ? 'betamill' : folder}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`),
);
writeFileSync('out/NOTICES.txt', notices.join('\n\n'));
