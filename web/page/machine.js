// A machine's run: the current state with what the last transition changed, and a table of the states so far.

/** @import { Offer as Engine, Item, Mention, Register, Span, StateMoment, Transition } from '../api.js' */
/** @import { Run } from './run.js' */
import { button, element, scrollable } from './dom.js';
import { joined, lightBinders, paint } from './paint.js';

const MOST_ROWS = 60;

/** @param {Run} run @param {number} at @param {Engine} engine @param {(frame: number) => void} onGoTo */
export function machineView(run, at, engine, onGoTo) {
  const { step, rule, row, registers, names, name_mentions } = /** @type {StateMoment} */ (run.frames.get(at));
  const transition = row === null ? undefined : /** @type {Transition[]} */ (engine.rules)[row]?.transition;
  const fired = rule ? element('code', '', transition) : 'The machine is loaded.';
  const where = names.map(([name, text], at) => element('li', '', linked(`${name} = ${text}`, name_mentions[at])));
  const state = element(
    'div',
    'state',
    scrollable(element('p', 'fired', element('b', '', rule ? `${step}. ${rule}` : 'start'), fired), 'Rule'),
    element('div', 'registers', ...registers.map((register) => registerView(register, names))),
    where.length > 0 && scrollable(element('div', 'names', 'where', element('ul', '', ...where)), 'Named parts'),
  );
  lightBinders(state);
  return element('div', 'machine', state, tableView(run, at, onGoTo));
}

/** @param {Register} register @param {[string, string][]} names */
function registerView({ name, is_list, is_code, has_slots, changed, items }, names) {
  const heading = element('h3', '', name, changed && element('span', 'tag', 'changed'));
  const itemView = (
    /** @type {Item} */ { text, mentions, named, change, references = 0 },
    /** @type {number} */ at,
  ) => {
    const tags = [change, references > 1 && `shared ×${references}`].map((tag) => tag && element('span', 'tag', tag));
    const slot = has_slots && text !== '…' && element('span', 'slot', String(at + 1));
    return element('li', change, slot, linked(text, mentions, named, names), ...tags);
  };
  const content = items.length > 0 ? element('ul', '', ...items.map(itemView)) : element('p', 'empty', 'empty');
  const classes = ['register', is_list ? 'list' : 'single', is_code && 'code', changed && 'changed'];
  return element('section', classes.filter(Boolean).join(' '), heading, content);
}

/** @param {Run} run @param {number} at @param {(frame: number) => void} onGoTo */
function tableView(run, at, onGoTo) {
  const frameAt = (/** @type {number} */ number) => /** @type {StateMoment} */ (run.frames.get(number));
  const rows = [];
  for (let number = at; number > at - MOST_ROWS && run.frames.has(number); number -= 1) {
    const { step, rule, registers, names } = frameAt(number);
    const cells = registers.map((register) => element('td', '', ...cellOf(register, names)));
    const goTo = button(String(step), () => onGoTo(number), 'link');
    const row = element('tr', '', element('td', '', goTo), element('td', '', rule), ...cells);
    row.ariaCurrent = number === at ? 'step' : null;
    rows.unshift(row);
  }
  const headings = ['Step', 'Rule', ...frameAt(at).registers.map(({ name }) => name)];
  const head = element('thead', '', element('tr', '', ...headings.map((name) => element('th', '', name))));
  const table = element('table', '', head, element('tbody', '', ...rows));
  table.style.setProperty('--registers', String(frameAt(at).registers.length));
  return scrollable(element('div', 'states', table), 'States so far');
}

/** @param {Register} register @param {[string, string][]} names */
function cellOf({ is_list, items }, names) {
  const parts = items.flatMap(({ text, named }, at) => [at > 0 && ', ', linked(text, [], named, names)]);
  return is_list ? ['[', ...parts, ']'] : parts;
}

/**
 * Text in which pointing at an address lights its cell and its other mentions, and pointing at a name shows its part.
 * @param {string} text @param {Mention[]} mentions @param {Span[]} named @param {[string, string][]} names
 */
function linked(text, mentions, named = [], names = []) {
  const addresses = mentions.map(({ span, address }) => ({ span, class: 'address', binder: address }));
  const pieces = paint(text, [...addresses, ...named.map((span) => ({ span, class: 'named' }))]);
  for (const { node } of pieces) {
    const part = node.matches('.named') && names.find(([name]) => name === node.textContent);
    if (part) node.dataset.part = part.join(' = ');
  }
  return element('code', '', joined(pieces));
}

/** One tip serves every named part, so that no table can clip it. @param {HTMLElement} tip */
export function showNamedParts(tip) {
  document.addEventListener('pointerover', ({ target }) => {
    const part = target instanceof HTMLElement && target.dataset.part;
    tip.hidden = !part;
    if (!part) return;
    const { left, top, bottom } = target.getBoundingClientRect();
    tip.textContent = part;
    tip.style.left = '0';
    tip.style.left = `${Math.max(0, Math.min(left, innerWidth - tip.offsetWidth - 16))}px`;
    tip.style.top = `${top > tip.offsetHeight + 8 ? top - tip.offsetHeight - 4 : bottom + 4}px`;
  });
}
