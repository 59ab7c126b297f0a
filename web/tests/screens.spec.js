// What can be seen on a phone, a laptop, a projector and paper, and by whom.

import AxeBuilder from '@axe-core/playwright';
import { VIEWS } from '../page/state.js';
import { current, expect, press, shown, test, view } from './harness.js';

async function step(page) {
  await press(page, 'Step');
  await shown(page);
}

test('on a phone, the current term or picture stays above the player', async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  const expectAbovePlayer = async (subject) => {
    const [box, player] = [await subject.boundingBox(), await page.locator('#player').boundingBox()];
    expect(box.y + box.height).toBeLessThanOrEqual(player.y);
  };
  await open();
  for (let steps = 0; steps < 7; steps += 1) await step(page);
  await expectAbovePlayer(current(page));
  await view(page, 'tree');
  await step(page);
  await expectAbovePlayer(page.locator('.viewport'));
});

for (const [width, height, isPresented] of [
  [1366, 768, false],
  [1280, 720, true],
]) {
  test(`a machine’s stack keeps its place and is seen whole at ${width}×${height}`, async ({ page, open }) => {
    await page.setViewportSize({ width, height });
    await open({ source: 'x', engines: ['ces'] });
    await press(page, 'Try its example');
    await shown(page);
    if (isPresented) await press(page, 'Present');
    const stack = page.locator('.register', { has: page.getByRole('heading', { name: 'Stack' }) });
    const { x, y } = await stack.boundingBox();
    for (const frame of ['9', '23', '27']) {
      await page.locator('#scrub').fill(frame);
      await shown(page);
      const box = await stack.boundingBox();
      expect([box.x, box.y]).toEqual([x, y]);
      expect(box.y + box.height).toBeLessThanOrEqual(height);
    }
    await expect(page.locator('.states [aria-current] td').first()).toHaveText('27');
    await expect(page.locator('.states [aria-current]')).toBeInViewport({ ratio: 0.5 });
    await expect(page.locator('.slot').first()).toHaveText('1');
    await page.locator('.register .named').first().hover();
    await expect(page.locator('#tip')).toContainText(' = ');
  });
}

test('Present hides the result until it is reached, and Esc leaves', async ({ page, open }) => {
  await open({ source: '(λx. x) y' });
  await press(page, 'Present');
  await expect(page.locator(':is(header, #source, .result):visible')).toHaveCount(0);
  await step(page);
  await expect(page.locator('.result:visible code')).toHaveText('y');
  await page.keyboard.press('Escape');
  await expect(page.locator('#source')).toBeVisible();
});

test('the view is printed alone', async ({ page, open }) => {
  await open({ source: 'plus c2 c3', frame: 99 });
  await page.emulateMedia({ media: 'print' });
  await expect(page.locator('.history .arrow').first()).toHaveText('start');
  await expect(current(page)).toBeVisible();
  await expect(page.locator(':is(button, select, textarea):visible')).toHaveCount(0);
});

const source = '(λf x. f (f x)) (λy. y y) (λz. z)';
/** Every view, and then the other faces that some of them have. */
const SCENES = [
  ...VIEWS.map((view) => ({ source, view, frame: 1 })),
  { source, engines: ['normal', 'need'], frame: 3 },
  { source, engines: ['cek'], view: 'practice', transitions: 2 },
  { source, view: 'derivation', outline: false },
  { source: '(λx. x', engines: ['your-rules'], rules: '[odd] ⟨M, ' },
];

for (const colorScheme of ['light', 'dark']) {
  test(`axe-core finds nothing serious in any view or dialog in the ${colorScheme} theme`, async ({ page, open }) => {
    test.slow();
    const expectSound = async (scene, within = 'html') => {
      await page.waitForFunction(() => !document.querySelector('[aria-busy=true]') && !document.getAnimations().length);
      const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
      const { violations } = await axe.include(within).analyze();
      const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
      const faults = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      expect.soft(faults, JSON.stringify(scene)).toEqual([]);
    };
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    for (const scene of SCENES) {
      await open(scene);
      await expectSound(scene);
    }
    await open({ source, frame: 2 });
    for (const dialog of ['Examples', 'Share', 'Export', 'Help', 'Prelude']) {
      await press(page, dialog);
      await expectSound(dialog, 'dialog[open]');
      await page.keyboard.press('Escape');
    }
    await press(page, 'Present');
    await expectSound('Present');
  });
}
