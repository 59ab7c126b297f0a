import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { VIEWS } from '../page/state.js';
import { PROGRAM, expect, press, test, view } from './harness.js';

const source = '(λx. x x) ((λy. y) z)';

test('the tree and the Tromp diagram follow the steps', { tag: '@static' }, async ({ page, open }) => {
  await open({ source, view: 'tree' });
  const nodes = page.locator('.viewport .node text');
  await expect(nodes).toHaveText(['@', 'λx', '@', 'x', 'x', '@', 'λy', 'y', 'z']);
  await press(page, 'Last');
  await expect(nodes).toHaveText(['@', 'z', 'z']);
  await view(page, 'tromp');
  await expect(page.locator('.viewport title')).toHaveText('Tromp diagram');
  await expect(page.locator('.viewport text')).toHaveText(['z', 'z']);
});

test('a derivation folds', async ({ page, open }) => {
  await open({ source: '(λx. x) y', view: 'derivation' });
  const lines = page.locator('.derivation code:visible');
  await expect(lines).toHaveCount(4);
  await page.locator('.derivation summary').press('Enter');
  await expect(lines).toHaveText(['(λx. x) y ⇝ y']);
});

test('the graph pans and zooms', async ({ page, open }) => {
  await open({ source, view: 'graph' });
  await expect(page.locator('#graph .node')).toHaveCount(6);
  const box = () => page.locator('#graph .node').first().boundingBox();
  const start = await box();
  await page.mouse.move(start.x + 5, start.y + 5);
  await page.mouse.down();
  await page.mouse.move(start.x + 45, start.y + 5);
  await page.mouse.up();
  expect((await box()).x).toBeCloseTo(start.x + 40, 0);
  await page.keyboard.press('+');
  expect((await box()).width).toBeCloseTo(start.width * 1.3, 0);
  await press(page, 'Fit');
  expect((await box()).x).toBeCloseTo(start.x, 0);
});

test('an export is what the command line writes', { tag: '@static' }, async ({ page, open }) => {
  await open({ source });
  await press(page, 'Export');
  for (const [what, format, ...command] of [
    ['steps', 'latex', 'trace', '--document'],
    ['steps', 'markdown', 'trace'],
    ['graph', 'svg', 'graph', '--path', 'normal'],
    ['derivation', 'svg', 'derive'],
  ]) {
    await page.locator('#export-what').selectOption(what);
    await page.locator('#export-format').selectOption(format);
    const expected = execFileSync(PROGRAM, [...command, '--format', format, '-e', source], { encoding: 'utf8' });
    await expect(page.locator('#export-text')).toHaveValue(expected);
  }
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
  expect(download.suggestedFilename()).toBe('derivation.svg');
  expect(await readFile(await download.path(), 'utf8')).toContain('<title>Derivation</title>');
});

test('an export has the steps that were chosen', async ({ page, open }) => {
  await open({ source, detours: [[{ at: 0, redex: 5 }]] });
  await press(page, 'Export');
  await page.locator('#export-format').selectOption('text');
  await expect(page.locator('#export-text')).toHaveValue(/1 {2}\(λx\. x x\) z\n/);
});

test('no view is wider than a phone, and the theme switches', async ({ page, open }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await open({ source: 'plus c2 (mult c2 c3)', engines: ['secd', 'normal'], frame: 6 });
  for (const name of VIEWS) {
    await view(page, name);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(360);
  }
  await page.locator('#theme').click();
  await page.reload();
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(18, 21, 28)');
});

test('a refused export saves nothing, and Practice exports no solution', async ({ page, open }) => {
  await open({ source: '(λx. x + 1) 41', view: 'tromp' });
  await press(page, 'Export');
  await expect(page.locator('#export-notes')).toContainText('no integers');
  await expect(page.locator('#download')).toBeDisabled();
  await press(page, 'Close');
  await view(page, 'practice');
  await press(page, 'Export');
  await expect(page.locator('#export-text')).toHaveValue('(λx. x + 1) 41\n');
  await expect(page.locator('#export-what option:enabled')).toHaveText(['Your steps', 'Term, unevaluated', 'Rules']);
});

test('a large diagram opens readable, at its redex', async ({ page, open }) => {
  await open({ source: 'factorial c3', view: 'tromp', frame: 30 });
  await expect(page.locator('.viewport .accent path').first()).toBeAttached();
  const sight = () =>
    page.locator('.viewport').evaluate((viewport) => {
      const [frame, redex] = [viewport, viewport.querySelector('.accent')].map((one) => one.getBoundingClientRect());
      const isSeen = redex.left >= frame.left && redex.left < frame.right && redex.top < frame.bottom;
      return isSeen && viewport.querySelector('svg').getScreenCTM().a > 0.49;
    });
  await expect.poll(sight).toBe(true);
});

test('a proof tree opens at its conclusion', async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 1200 });
  await open({ source: 'plus c2 c2', view: 'derivation', outline: false });
  await expect(page.locator('.viewport text', { hasText: /^plus c2 c2/ })).toBeInViewport({ ratio: 0.95 });
});
