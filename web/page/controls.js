// The choices around the stage: view, engines, options, theme and presentation.

/** @import { Engine } from '../api.js' */
/** @import { State, Store } from './state.js' */
import { find, part } from './dom.js';
import { loadTheme, saveTheme } from './workspace.js';

const GROUPS = { strategy: 'Strategies', machine: 'Machines', compiler: 'Result only' };

/** @param {Store} store @param {Engine[]} catalogue */
export function controls(store, catalogue) {
  const pickers = ['engine', 'versus'].map((id) => find(id, HTMLSelectElement));
  for (const picker of pickers) {
    for (const [kind, label] of Object.entries(GROUPS)) {
      const group = Object.assign(document.createElement('optgroup'), { label });
      const members = catalogue.filter((engine) => engine.kind === kind);
      group.append(...members.map(({ name, summary }) => Object.assign(new Option(name), { title: summary })));
      picker.append(group);
    }
    picker.addEventListener('change', () =>
      store.update({ engines: pickers.map(({ value }) => value).filter(Boolean) }),
    );
  }

  const tabs = [...part('views').querySelectorAll('button')];
  for (const tab of tabs) tab.addEventListener('click', () => store.update({ view: tab.value }));

  // A field with `data-state` shows and sets that key.
  const fields = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll('[data-state]')]);
  const keyOf = (/** @type {HTMLElement} */ field) => /** @type {keyof State} */ (field.dataset.state);
  for (const field of fields) {
    field.addEventListener('change', () => {
      const parse = typeof store.state[keyOf(field)] === 'string' ? String : JSON.parse;
      store.update({ [keyOf(field)]: field.type === 'checkbox' ? field.checked : parse(field.value) });
    });
  }

  const follow = (/** @type {State} */ state) => {
    pickers.forEach((picker, side) => (picker.value = state.engines[side] ?? ''));
    for (const tab of tabs) tab.ariaCurrent = tab.value === state.view ? 'page' : null;
    for (const field of fields) {
      if (field.type === 'checkbox') field.checked = state[keyOf(field)] === true;
      else field.value = String(state[keyOf(field)]);
    }
    for (const region of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('[data-views]'))) {
      region.hidden = !region.dataset.views?.split(' ').includes(state.view);
    }
  };
  follow(store.state);
  store.watch(follow);
}

export function appearance() {
  const root = document.documentElement;
  root.dataset.theme = loadTheme() ?? '';
  part('theme').addEventListener('click', () => {
    const isDark = root.dataset.theme
      ? root.dataset.theme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    saveTheme((root.dataset.theme = isDark ? 'light' : 'dark'));
  });
  part('present').addEventListener('click', () => {
    part('present').ariaPressed = String(document.body.classList.toggle('presenting'));
    part('stage').focus({ preventScroll: true });
  });
  part('help').addEventListener('click', () => find('help-dialog', HTMLDialogElement).showModal());
  part('source').addEventListener('keydown', (event) => event.key === 'Escape' && part('stage').focus());
}
