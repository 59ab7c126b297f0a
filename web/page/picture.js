// Puts on the page what the library drew. This is the only markup that the page takes in; the library escapes
// users' text in it, and the content security policy would stop a script.

/** @import { Answers, Failure } from '../api.js' */
import { failed, reasonOf } from './api.js';
import { button, element, notice } from './dom.js';
import { lightBinders } from './paint.js';
import { viewportOf } from './viewport.js';

/** @param {Answers['output'] | Failure} output */
export function pictureView(output) {
  if (failed(output)) return [notice('bad', reasonOf(output))];
  const notes = output.notes.map((note) => notice('note', note));
  const { body } = new DOMParser().parseFromString(output.text, 'text/html');
  const [svg, derivation] = [body.querySelector('svg'), body.querySelector('.derivation')];
  if (derivation) return [foldButtons(derivation), derivation, ...notes];
  if (!svg) return notes;
  const view = viewportOf(svg);
  lightBinders(view);
  return [view, ...notes];
}

/** @param {Element} derivation */
function foldButtons(derivation) {
  const setOpen = (/** @type {boolean} */ open) => {
    for (const judgement of derivation.querySelectorAll('details')) judgement.open = open;
  };
  return element(
    'p',
    'actions',
    button('Unfold all', () => setOpen(true)),
    button('Fold all', () => setOpen(false)),
  );
}
