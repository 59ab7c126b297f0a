// Runs the page either way, and fails any test in which it errs or makes an outside request.

import { test as base, expect } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';

const built = process.env.CARGO_TARGET_DIR ?? path.join(import.meta.dirname, '../../target');
export const PROGRAM = process.env.BETAMILL ?? path.join(built, 'debug/betamill');
const SITE = process.env.SITE ?? path.join(built, 'site');

/** A name, in backticks, that would make elements if it were taken for HTML or SVG. */
export const MARKUP = '</title>"><img/src="x"><script>&lt;</script>';

async function serve(use) {
  const server = spawn(PROGRAM, ['serve', '--port', '0', '--no-open']);
  await use(String(await once(server.stdout, 'data')).trim());
  server.kill();
}

/** As a course site might: in a folder, and knowing nothing of WebAssembly's media type. */
async function host(use) {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
  const server = createServer(async ({ url }, response) => {
    const name = url.match(/^\/course\/lambda\/([\w.-]*)(\?.*)?$/)?.[1];
    const file = path.join(SITE, name || 'index.html');
    const content = name === undefined ? null : await readFile(file).catch(() => null);
    response.writeHead(content ? 200 : 404, {
      'content-type': types[path.extname(file)] ?? 'application/octet-stream',
    });
    response.end(content);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  await use(`http://127.0.0.1:${server.address().port}/course/lambda/`);
  server.close();
}

export const test = base.extend({
  way: ['serve', { option: true, scope: 'worker' }],
  address: [({ way }, use) => (way === 'serve' ? serve(use) : host(use)), { scope: 'worker' }],

  /** With FROM_DISK set, an edit of the page needs no new build. */
  context: async ({ context, address, way }, use) => {
    const fromDisk = (route) => {
      const name = path.basename(new URL(route.request().url()).pathname) || 'index.html';
      return route.fulfill({ path: path.join(import.meta.dirname, '../page', name) });
    };
    const isFile = ({ href }) => href.startsWith(address) && !href.includes('/api/');
    if (process.env.FROM_DISK && way === 'serve') await context.route(isFile, fromDisk);
    await use(context);
  },

  page: async ({ page, address }, use) => {
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('dialog', (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
    const isOwn = (url) => url.startsWith(address) || /^(blob|file):/.test(url);
    page.on('request', (request) => isOwn(request.url()) || faults.push(`a request for ${request.url()}`));
    await use(page);
    expect(faults).toEqual([]);
  },

  /** Opens the page on a state or a fragment, and waits until it is shown. */
  open: ({ page, address }, use) =>
    use(async (state = '', query = '') => {
      const fragment =
        typeof state === 'string' ? state : `#v1=${Buffer.from(JSON.stringify(state)).toString('base64url')}`;
      await page.goto(address + query + fragment);
      await shown(page);
    }),
});

/** This looks in every frame, where `expect` would pause for up to a second between its tries. */
export const shown = (page) => page.waitForFunction(() => document.body.ariaBusy === 'false');
export const current = (page) => page.locator('.live:visible');
export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

export async function view(page, name) {
  await page.locator(`#views [value=${name}]`).click();
  await shown(page);
}

export { expect };
