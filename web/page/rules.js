// An engine's rules: a table for a machine, and inferences for a strategy.

/** @import { Offer as Engine, Inference, Transition } from '../api.js' */
import { element, scrollable } from './dom.js';
import { OWN_RULES } from './state.js';

/** @param {Engine} engine */
export function rulesView(engine) {
  const isMachine = engine.rules.some((rule) => 'transition' in rule);
  const rules = engine.rules.map((rule) => ('transition' in rule ? row(rule) : figure(rule)));
  const body = scrollable(element('div', isMachine ? 'transitions' : 'inferences', ...rules), 'Rules');
  const view = element(
    'details',
    'rules',
    element('summary', '', engine.name === OWN_RULES ? 'Your rules' : `The rules of ${engine.name}`),
    body,
  );
  view.open = isMachine;
  return view;
}

/** Marks the row that fired, and scrolls the table alone to it. @param {Element} rules @param {number | null} fired */
export function lightRule(rules, fired) {
  const table = rules.querySelector('.transitions');
  for (const [at, line] of [...(table?.children ?? [])].entries()) {
    line.ariaCurrent = at === fired ? 'step' : null;
    if (at !== fired || !table) continue;
    const [inner, outer] = [line.getBoundingClientRect(), table.getBoundingClientRect()];
    table.scrollTop += Math.min(0, inner.top - outer.top) || Math.max(0, inner.bottom - outer.bottom);
  }
}

/** @param {Transition} rule */
function row({ name, transition }) {
  return element('p', '', element('b', '', name), element('code', '', transition));
}

/** @param {Inference} rule */
function figure({ name, premises, conclusion }) {
  const above = element('span', 'premises', ...premises.map((premise) => element('code', '', premise)));
  return element('p', '', element('span', 'fraction', above, element('code', '', conclusion)), name);
}
