// The form that takes a student's step, and what `check` says of a step or a reduction.

/** @import { Judgement } from '../api.js' */
/** @import { Child } from './dom.js' */
import { button, element, prose } from './dom.js';

const HEADINGS = { ok: 'Right', invalid: 'Not right', further: 'Not finished', limit: 'Undecided' };

/** The answer stays folded until it is asked for. @param {Judgement} judgement @param {Child[]} subject */
export function judgementView({ verdict, title, message, help, hint }, ...subject) {
  const heading = HEADINGS[verdict] + (title ? `: ${title}` : '');
  const paragraph = (/** @type {string | undefined} */ text) => text && element('p', '', ...prose(text));
  const terms = hint?.terms.map((term) => element('code', 'term', term)) ?? [];
  return element(
    'div',
    `notice ${verdict === 'ok' ? 'good' : 'bad'}`,
    element('p', 'verdict', ...subject, element('b', '', heading)),
    paragraph(message),
    paragraph(help),
    hint &&
      element(
        'details',
        '',
        element('summary', '', 'Show the answer'),
        paragraph(hint.text),
        ...terms,
        paragraph(hint.difference),
      ),
  );
}

/**
 * @typedef {object} Exercise
 * @property {(answer: string) => void} check
 * @property {() => string | undefined} latest The last line so far.
 * @property {() => void} reveal
 * @property {() => void} undo
 * @property {() => void} restart
 */

/** @param {'term' | 'state'} noun What a line of the exercise is. @param {Exercise} exercise */
export function stepForm(noun, { check, latest, reveal, undo, restart }) {
  const input = Object.assign(element('input'), {
    type: 'text',
    ariaLabel: `The next ${noun}`,
    placeholder: `Type the next ${noun}`,
    spellcheck: false,
    autocapitalize: 'off',
    autocomplete: 'off',
  });
  const form = element('form', 'answer', input, element('button', 'primary', 'Check step'));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (input.value.trim()) check(input.value);
  });
  const copy = () => {
    input.value = latest() ?? '';
    input.focus();
  };
  const actions = element(
    'p',
    'actions',
    button(`Start from this ${noun}`, copy),
    button('Do this step for me', reveal),
    button('Undo', undo),
    button('Start again', restart),
  );
  return { input, form, feedback: Object.assign(element('div', 'feedback'), { ariaLive: 'polite' }), actions };
}
