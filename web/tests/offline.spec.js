// The files that the command line writes, opened with no network.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { MARKUP, PROGRAM, expect, press, test } from './harness.js';

test.use({ offline: true });

async function openOutput(page, format, command) {
  const file = test.info().outputPath(`output.${format}`);
  writeFileSync(file, execFileSync(PROGRAM, [...command, '--format', format, '-e', `(λx. x) \`${MARKUP}\``]));
  await page.goto(pathToFileURL(file).href);
}

for (const [selector, ...command] of [
  ['mark', 'trace', '--context'],
  ['table', 'trace', '--with', 'cek'],
  ['summary', 'derive'],
  ['summary', 'derive', '--with', 'closure'],
  ['.viewport', 'graph'],
  ['.viewport', 'draw'],
]) {
  test(`${command.join(' ')} --format html`, async ({ page }) => {
    await openOutput(page, 'html', command);
    await expect(page.locator(selector)).toBeVisible();
    await expect(page.locator(selector)).toContainText(MARKUP);
    await expect(page.locator('main :is(img, script)')).toHaveCount(0);
  });
}

test('a graph zooms in its file', async ({ page }) => {
  await openOutput(page, 'html', ['graph']);
  const width = async () => (await page.locator('.node').first().boundingBox()).width;
  const before = await width();
  await press(page, 'Zoom out');
  expect(await width()).toBeLessThan(before);
});

for (const command of [['draw'], ['draw', '--as', 'tromp'], ['derive'], ['graph']]) {
  test(`${command.join(' ')} --format svg`, async ({ page }) => {
    await openOutput(page, 'svg', command);
    await expect(page.locator('parsererror, img, script')).toHaveCount(0);
    await expect(page.locator('svg')).toContainText(MARKUP);
  });
}
