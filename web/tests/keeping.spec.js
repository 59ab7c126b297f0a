// The fixtures were written by version 1, and must open alike for good. Never regenerate them.

import { readFileSync } from 'node:fs';
import { MARKUP, current, expect, press, shown, test, view } from './harness.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8').trim();

async function expectFixtureState(page) {
  await expect(current(page)).toHaveText(['(λ. #1 #1) z', '(λ. #1) z ((λ. #1) z)']);
  await expect(page.locator('#versus')).toHaveValue('cbn');
  await view(page, 'practice');
  await expect(current(page)).toHaveText('(λ. #1) z z');
  await view(page, 'check');
  await expect(page.locator('#verdicts')).toContainText('kept');
}

test('a link of version 1 opens', { tag: '@static' }, async ({ page, open }) => {
  await open(fixture('link-v1.txt'));
  await expectFixtureState(page);
});

test('a workspace of version 1 opens', async ({ page, open }) => {
  await page.addInitScript(
    (saved) => localStorage.setItem('betamill.v1.workspace', saved),
    fixture('workspace-v1.json'),
  );
  await open();
  await expectFixtureState(page);
});

test('a link brings the whole state to another browser', async ({ page, open, browser }) => {
  await open(fixture('link-v1.txt'));
  await press(page, 'Share');
  const other = await browser.newPage();
  await other.goto(await page.locator('#link').inputValue());
  await expectFixtureState(other);
  await other.close();
});

test('work survives a reload, and a link that replaces it', async ({ page, open }) => {
  await open({ source: 'linked' });
  await page.locator('#source').fill('(λmine. mine) work');
  await shown(page);
  await press(page, 'Step');
  await page.reload();
  await expect(current(page)).toHaveText('work');
  await open({ source: 'another' });
  await expect(current(page)).toHaveText('another');
  await press(page, 'Examples');
  await page.locator('#earlier .card', { hasText: 'mine' }).click();
  await expect(current(page)).toHaveText('work');
});

test('a second tab destroys no work', async ({ page, open, context, address }) => {
  await open({ source: '(λa. a) old' });
  const other = await context.newPage();
  await other.goto(address);
  await shown(other);
  await page.locator('#source').fill('precious');
  await shown(page);
  await press(other, 'Step');
  await expect(current(other)).toHaveText('old');
  await page.reload();
  await expect(page.locator('#source')).toHaveValue('precious');
  await press(other, 'Examples');
  await expect(other.locator('#earlier')).toContainText('precious');
});

test(
  'a view in an iframe has no editor, and leaves the workspace alone',
  { tag: '@static' },
  async ({ page, open }) => {
    await open({ source: '(λx. x) theirs' });
    await press(page, 'Share');
    const html = await page.locator('#embed').inputValue();
    await open({ source: 'mine' });
    // A course page on the same host shares the workbench's storage.
    await page.route('**/notes.html', (route) =>
      route.fulfill({ contentType: 'text/html; charset=utf-8', body: html }),
    );
    await page.goto(new URL('notes.html', page.url()).href);
    const frame = page.frameLocator('iframe');
    await press(frame, 'Step');
    await expect(current(frame)).toHaveText('theirs');
    await expect(frame.locator(':is(header, #source, #views):visible')).toHaveCount(0);
    await open();
    await expect(current(page)).toHaveText('mine');
  },
);

test('a bad link is explained, and changes nothing', async ({ page, open }) => {
  await open({ source: 'mine' });
  for (const [link, reason] of [
    ['#v2=abc', 'needs a newer betamill'],
    [fixture('link-v1.txt').slice(0, 90), 'cut short'],
    [{ source: 'x', frame: -1 }, 'frame makes no sense'],
    [{ source: 'x', view: MARKUP }, 'view makes no sense'],
  ]) {
    await open(link);
    await expect(page.locator('#announcement')).toContainText(reason);
    await expect(current(page)).toHaveText('mine');
  }
});

test('markup in names, comments and links stays text', async ({ page, open }) => {
  const name = `\`${MARKUP}\``;
  const proof = `-- ${MARKUP}\neval e : ${MARKUP}`;
  await open({ source: `-- ${MARKUP}\n(λx. x) ${name}`, engines: ['normal', 'cek'], proof });
  const expectText = async (selector) => {
    await expect(page.locator(selector).first()).toContainText(MARKUP);
    await expect(page.locator('body :is(img[src=x], script)')).toHaveCount(0);
  };
  for (const selector of ['#source-paint', '.live', '.machine', '.result']) await expectText(selector);
  for (const [shape, selector] of [
    ['tree', '.viewport'],
    ['tromp', '.viewport'],
    ['derivation', '.derivation'],
    ['graph', '#graph title >> nth=1'],
    ['practice', '#lines'],
    ['check', '#proof-paint'],
  ]) {
    await view(page, shape);
    await expectText(selector);
  }
  await open({ source: 'x', engines: [MARKUP] });
  await expectText('#announcement');
  await press(page, 'Examples');
  await expectText('#earlier');
});
