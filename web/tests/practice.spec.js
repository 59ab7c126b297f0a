import { current, expect, press, shown, test, view } from './harness.js';

test(
  'practice keeps its steps through changes that leave the term alone',
  { tag: '@static' },
  async ({ page, open }) => {
    await open({ source: '(λx. x x) ((λy. y) z)', view: 'practice', moves: [{ redex: 0 }] });
    const expectKept = async () => {
      await shown(page);
      await expect(current(page)).toHaveText('(λy. y) z ((λy. y) z)');
    };
    await page.getByLabel('Allow any redex').check();
    await expectKept();
    await view(page, 'steps');
    await page.locator('#versus').selectOption('cbv');
    await view(page, 'practice');
    await expectKept();
    for (const key of ['Home', 'ArrowRight', 'Space', 'ControlOrMeta+z']) await page.locator('#source').press(key);
    await expectKept();
    await press(page, 'New exercise');
    await expect(page.locator('#lines .line')).toHaveCount(1);
    await expect(current(page).locator('.binder').first()).toBeVisible();
  },
);

test('a machine is run by hand', { tag: '@static' }, async ({ page, open }) => {
  await open({ source: '(λx. x) 1', view: 'practice', engines: ['cek'] });
  const feedback = page.locator('#machine-practice .feedback');
  await press(page, 'beta');
  await expect(feedback).toContainText('does not fire');
  await press(page, 'app');
  await expect(feedback).toContainText('app fires');
  await page.getByLabel('The next state').fill('⟨λx. x, [], []⟩');
  await press(page, 'Check step');
  await expect(feedback).toContainText('Continuation');
  await page.getByLabel('The next state').fill('(λx. x, [], [arg(1, [])])');
  await press(page, 'Check step');
  await expect(page.locator('#rows .arrow')).toHaveText(['start', 'app']);
  await press(page, 'Do this step for me');
  await expect(page.locator('#rows .arrow')).toHaveText(['start', 'app', 'arg']);
  await page.getByLabel('The next state').fill('(x, [x |-> (1, [])], [])');
  await press(page, 'Check step');
  await expect(page.locator('#rows .arrow').last()).toHaveText('beta');
});

test('a machine takes short forms, and a stuck run is not called finished', async ({ page, open }) => {
  await open({ source: '(λx. x) 1 + True', view: 'practice', engines: ['cek'], transitions: 1 });
  const feedback = page.locator('#machine-practice .feedback');
  await page.getByLabel('The next state').fill('⟨λx. x, [], [arg(1), part(□ + True)]⟩');
  await press(page, 'Check step');
  await expect(page.locator('#rows .arrow')).toHaveText(['start', 'part', 'app']);
  await open({ source: '1 + True', view: 'practice', engines: ['cek'], transitions: 2 });
  await expect(feedback).toContainText('both operands must be integers');
  await expect(feedback).not.toContainText('inished');
});

test('every drill tells a wrong answer from its solution', { tag: '@static' }, async ({ page, open }) => {
  const feedback = page.locator('#drill-feedback');
  for (const topic of ['free-variables', 'brackets', 'substitution', 'indices']) {
    await open({ source: '', view: 'drills', topic });
    await page.locator('#drill-answer').fill(topic === 'indices' ? 'λ 1' : 'λq. q');
    await press(page, 'Check answer');
    await page.locator('#drill-answer').fill(await feedback.locator('details code').textContent());
    await press(page, 'Check answer');
    await expect(feedback).toHaveText('Right.');
  }
  await open({ source: '', view: 'drills', topic: 'alpha' });
  await expect(page.locator('#drill-choices button')).toHaveText(['yes', 'no']);
});

test('rules are edited, run, typeset, refuted and shared', { tag: '@static' }, async ({ page, open }) => {
  await open({ source: '(λx. x) 1', engines: ['cek'] });
  await press(page, 'Edit its rules');
  const rules = page.locator('#rules');
  await expect(rules).toHaveValue(/\[beta\]/);
  const original = await rules.inputValue();
  await rules.fill(`${original}\n[odd] ⟨M, `);
  await expect(page.locator('#rule-remarks .bad').first()).toBeVisible();
  await rules.fill(original.replace('[app]', '[push]').replace("ρ'[x ↦ (V, ρ)], k", "ρ', k"));
  await shown(page);
  await press(page, 'Step');
  await expect(page.locator('.fired b')).toHaveText('1. push');
  await view(page, 'rules');
  await expect(page.locator('#sheet')).toContainText('push');
  await press(page, 'Look for a difference');
  await press(page, 'Run both on it');
  await expect(page.locator('#versus')).toHaveValue('cbv');
  await press(page, 'Share');
  const link = new URL(await page.locator('#link').inputValue());
  await press(page, 'Close');
  await open({ source: 'x' });
  await expect(rules).toBeHidden();
  await open(link.hash);
  await expect(rules).toHaveValue(/\[push\]/);
});
