// What `check` says of a step or a reduction.

/** @import { Judgement } from '../api.js' */
/** @import { Child } from './dom.js' */
import { element, prose } from './dom.js';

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
