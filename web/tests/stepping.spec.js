import { EXAMPLES } from '../page/examples.js';
import { current, expect, press, shown, test } from './harness.js';

const COUNTING = 'fix (λgo n. if n < 0 then 0 else go (n + 1)) 0';

test('it opens on an example, and steps by mouse and by keys', { tag: '@both' }, async ({ page, open }) => {
  await open();
  await expect(current(page)).toHaveText('add two three');
  await expect(page.locator('.result:visible')).toContainText('Church 5');
  await press(page, 'Step');
  await expect(current(page)).toHaveText('(λm n f x. m f (n f x)) two three');
  await page.keyboard.press('End');
  await expect(page.locator('.notice.good')).toHaveText('Normal form after 6 steps.');
  await page.keyboard.press('ArrowLeft');
  await expect(page.locator('#position')).toHaveText('8 / 9');
  await page.locator('#scrub').fill('2');
  await expect(current(page)).toHaveText('(λn f x. two f (n f x)) three');
  await page.locator('#speed').selectOption('quick');
  await press(page, 'Play');
  await expect(current(page)).toHaveText('λf x. f (f (f (f (f x))))');
  await expect(page.locator('#play')).toHaveText('Play');
});

test('every example in the gallery works', async ({ page, open }) => {
  await open();
  for (const { title, state } of EXAMPLES) {
    await press(page, 'Examples');
    await page.locator('.card', { hasText: title }).click();
    await expect(page.locator('#source')).toHaveValue(state.source);
    await shown(page);
    await expect(page.locator('#stage :is(.live, .machine, .viewport, .derivation):visible').first()).toBeVisible();
    await expect(page.locator('.notice:visible')).toHaveCount(0);
  }
});

test('every engine runs', { tag: '@static' }, async ({ page, open }) => {
  await open({ source: '(λx. x) (λy. y)', frame: 99 });
  const names = await page
    .locator('#engine optgroup:not([label="Rule files"]) option')
    .evaluateAll((options) => options.map(({ value }) => value));
  expect(names).toHaveLength(28);
  for (const name of names) {
    await page.locator('#engine').selectOption(name);
    await shown(page);
    await expect(page.locator('.result:visible')).toHaveAttribute('aria-busy', 'false');
    await expect(page.locator('.result:visible code')).toHaveText('λy. y');
    await expect(page.locator('#panes :is(.live, .machine):visible')).toHaveCount(name === 'fast' ? 0 : 1);
  }
});

test('a redex is contracted by a click or by keys, and the strategy goes on', async ({ page, open }) => {
  await open({ source: '(λx. x x) ((λy. y) z)' });
  await current(page).locator('.binder', { hasText: 'y' }).click();
  await expect(current(page)).toHaveText('(λx. x x) z');
  await press(page, 'Step');
  await expect(current(page)).toHaveText('z z');
  await press(page, 'Drop my steps');
  await page.mouse.move(0, 0);
  await expect(current(page)).toHaveText('(λx. x x) ((λy. y) z)');
  await current(page).focus();
  for (const keys of [['ArrowDown'], ['ArrowDown', 'ArrowDown']]) {
    for (const key of [...keys, 'Enter']) await page.keyboard.press(key);
    await shown(page);
  }
  await expect(current(page)).toHaveText('(λy. y) z z');
});

test('a variable lights its own binder', async ({ page, open }) => {
  await open({ source: 'λx. x (λx. x)' });
  await current(page).locator('.bound').last().hover();
  await expect(current(page).locator('.binder')).toHaveClass([/^(?!.*lit)/, /lit/]);
  await current(page).press('b');
  await expect(current(page).locator('.bound')).toHaveClass([/lit/, /^(?!.*lit)/]);
});

test('need shows a thunk shared, updated and reused, beside another engine', async ({ page, open }) => {
  await open({ source: '(λx. x + x * x) (1 + 2)', engines: ['need', 'cbn'], frame: 3 });
  const heap = page.locator('.register', { hasText: 'Heap' });
  await expect(heap).toContainText('ℓ₁ ↦ thunk(1 + 2, [])shared ×2');
  await expect(current(page)).toHaveText('3 + 3 * (1 + 2)');
  for (const [frame, rule, tag] of [
    ['8', 'update', 'updated'],
    ['11', 'reuse', 'reused'],
  ]) {
    await page.locator('#scrub').fill(frame);
    await expect(heap.locator('li')).toContainText(`ℓ₁ ↦ 3${tag}`);
    await expect(page.locator('.transitions [aria-current] b')).toHaveText(rule);
  }
});

test('a long run loads in pieces', async ({ page, open }) => {
  await open({ source: 'fix (λgo n. if n == 700 then n else go (n + 1)) 0', engines: ['cbv'], frame: 1e6 });
  await expect(current(page)).toHaveText('700');
  await page.locator('#scrub').fill('1500');
  await expect(current(page)).toContainText('(299 + 1)');
});

test(
  'a term without end leaves the page alive, and is abandoned at an edit',
  { tag: '@both' },
  async ({ page, open }) => {
    await open({ source: 'Ω', engines: ['fast', 'cek'] });
    await expect(page.locator('.result')).toContainText(['repeats', 'repeats']);
    await page.locator('#source').fill(COUNTING);
    await shown(page);
    await press(page, 'Step');
    await expect(page.locator('.fired b')).toHaveText('1. app');
    await expect(page.locator('.result').first()).toHaveAttribute('aria-busy', 'true');
    await page.locator('#source').fill('6 * 7');
    await expect(page.locator('.result code')).toHaveText(['42', '42']);
  },
);

test('fast collects garbage, and stops at its limits', { tag: '@static' }, async ({ page, open }) => {
  await open({ source: 'toInt (factorial c8)', engines: ['fast'] });
  await expect(page.locator('.result:visible code')).toHaveText('40320');
  await page.locator('#source').fill('c9 c9 c9');
  await expect(page.locator('.result:visible')).toContainText(/(time|memory) limit/);
});

test('End reaches the end of a long run, and the slider learns its length', async ({ page, open }) => {
  await open({ source: 'Y (λf n. iszero n c1 (mult n (f (pred n)))) c4' });
  await page.keyboard.press('End');
  await expect(page.locator('.notice.good')).toHaveText('Normal form after 3,873 steps.');
  const last = await page.locator('#scrub').getAttribute('max');
  await page.keyboard.press('Home');
  await page.reload();
  await expect(page.locator('#position')).toHaveText(`0 / ${last}`);
});

test('the result does not contradict a step of one’s own', async ({ page, open }) => {
  await open({ source: '(λx. y) ((λz. z z) (λz. z z))', engines: ['cbv'] });
  const heading = page.locator('.result:visible > b');
  await expect(heading).toHaveText('No result', { useInnerText: true });
  await current(page).locator('.binder', { hasText: 'x' }).click();
  await expect(page.locator('.notice.good')).toContainText('after 1 step');
  await expect(heading).toHaveText('No result without your steps', { useInnerText: true });
  await press(page, 'Run with normal');
  await expect(page.locator('.result:visible code')).toHaveText('y');
});

test('a β step has colours, and its copies move unless motion is reduced', async ({ page, open }) => {
  await page.addInitScript(() => {
    const { animate } = Element.prototype;
    window.moved = 0;
    Element.prototype.animate = function (...how) {
      window.moved += 1;
      return animate.apply(this, how);
    };
  });
  const step = async () => {
    await page.evaluate(() => (window.moved = 0));
    await press(page, 'Step');
    await shown(page);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    return page.evaluate(() => window.moved);
  };
  const source = '(λx. x (λx. x) x) a';
  await open({ source });
  await expect(current(page).locator('.occurrence')).toHaveText(['x', 'x']);
  await expect(current(page).locator('.argument')).toHaveText('a');
  expect(await step()).toBeGreaterThan(0);
  await expect(current(page).locator('.copy')).toHaveText(['a', 'a']);
  for (const [view, part] of Object.entries({ tree: '.node', tromp: 'path' })) {
    await open({ source, view });
    await expect(page.locator(`.viewport ${part}.occurrence`)).toHaveCount(2);
    expect(await step(), view).toBeGreaterThan(0);
  }
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await press(page, 'Back');
  await shown(page);
  expect(await step()).toBe(0);
});
