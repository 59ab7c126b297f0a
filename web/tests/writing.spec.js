import { current, expect, press, shown, test } from './harness.js';

test('the editor types λ, matches brackets and marks mistakes', async ({ page, open }) => {
  await open({ source: '' });
  const [source, painted] = [page.locator('#source'), page.locator('#source-paint')];
  await source.pressSequentially('(\\x. (x');
  await expect(source).toHaveValue('(λx. (x');
  await expect(painted.locator('.mistake').first()).toHaveText('(');
  await expect(page.locator('#remarks')).toContainText('never closed');
  await source.pressSequentially(')) "\\n"');
  await expect(current(page)).toHaveText('(λx. x) [10]');
  await expect(painted.locator('.mistake')).toHaveCount(0);
  await source.press('Home');
  await expect(painted.locator('.matched')).toHaveText(['(', ')']);
  await expect(painted.locator('.bracket')).toHaveClass([/matched/, /^(?!.*matched)/, /^(?!.*matched)/, /matched/]);
});

test('one of several terms is chosen, and options apply', async ({ page, open }) => {
  await open({ source: 'λx y. x\n2' });
  await page.getByText('Options').click();
  await page.getByLabel('Numerals').selectOption('church');
  await expect(page.locator('.result:visible code')).toHaveText('λf x. f (f x)');
  await page.locator('#term').selectOption({ index: 0 });
  await page.getByLabel('Variables').selectOption('debruijn');
  await expect(current(page)).toHaveText('λ. λ. #2');
});

test('practice explains a wrong step, and takes a right one typed or clicked', async ({ page, open }) => {
  await open({ source: '(λx y. x y) y ((λz. z) a)', view: 'practice' });
  const feedback = page.locator('#term-practice .feedback');
  const attempt = async (text) => {
    await page.getByLabel('The next term').fill(text);
    await page.keyboard.press('Enter');
  };
  await current(page).locator('.binder', { hasText: 'z' }).click();
  await expect(feedback).toContainText('the wrong redex for this strategy');
  await attempt('(λy. y y) ((λz. z) a)');
  await expect(feedback).toContainText('a captured variable');
  await expect(feedback.locator('.term')).toBeHidden();
  await attempt('(λw. y w');
  await expect(feedback).toContainText('never closed');
  await attempt('(λw. y w) ((λz. z) a)');
  await expect(current(page)).toHaveText('(λw. y w) ((λz. z) a)');
  await press(page, 'Do this step for me');
  await expect(current(page)).toHaveText('y ((λz. z) a)');
  await current(page).locator('.binder').click();
  await expect(feedback).toContainText('Finished');
  await page.reload();
  await expect(current(page)).toHaveText('y a');
  await press(page, 'Undo');
  await expect(current(page)).toHaveText('y ((λz. z) a)');
});

test('a proof file is checked, with its wrong step marked', { tag: '@static' }, async ({ page, open }) => {
  await open({ source: '', view: 'check' });
  await expect(page.locator('#verdicts h2')).toHaveText('1 of 2 reductions right');
  expect((await page.locator('#proof-paint .mistake').allTextContents()).join('')).toBe('=b> \\y -> y');
  const buffer = Buffer.from('\ufeffeval one :\r\n  (λx -> x) y\r\n  =b> y\r\n', 'utf16le');
  await page.locator('#file').setInputFiles({ name: 'one.lc', mimeType: 'text/plain', buffer });
  await shown(page);
  await expect(page.locator('#verdicts h2')).toHaveText('1 of 1 reduction right');
});

test('undo takes a word, a comment keeps its backslash, and \\lambda is λ', async ({ page, open }) => {
  await open({ source: '' });
  const source = page.locator('#source');
  await source.pressSequentially('\\lambda x. x -- \\x more');
  await expect(source).toHaveValue('λ x. x -- \\x more');
  await source.press('ControlOrMeta+z');
  await expect(source).toHaveValue('λ x. x -- \\x ');
  await source.press('ControlOrMeta+Shift+z');
  await expect(source).toHaveValue('λ x. x -- \\x more');
});

test('names are completed and listed, and a remedy is a button', async ({ page, open }) => {
  await open({ source: 'twice = λf x. f (f x)\n' });
  const source = page.locator('#source');
  await source.press('ControlOrMeta+End');
  for (const start of ['tw', ' factor']) {
    await source.pressSequentially(start);
    await source.press('Tab');
  }
  await source.press('Space');
  await press(page, 'Prelude');
  await press(page, 'succ');
  await expect(source).toHaveValue(/\ntwice factorial succ $/);
  await expect(page.locator('#source-paint .numbered')).toHaveCount(2);
  await open({ source: '(λxy.yx) a b' });
  await press(page, 'Read as words');
  await expect(page.locator('.result:visible code')).toHaveText('yx b');
  await open({ source: 'plsu c1 c2' });
  await press(page, 'Write plus');
  await expect(source).toHaveValue('plus c1 c2');
});
