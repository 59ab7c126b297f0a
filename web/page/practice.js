// Practice: the student types or clicks each step.

/** @import { Answers, Offer as Engine, Failure, Move } from '../api.js' */
/** @import { State, Store } from './state.js' */
import { Channel, failed, reasonOf } from './api.js';
import { changes, element, fill, notice, part, whileBusy } from './dom.js';
import { judgementView, stepForm } from './judgement.js';
import { isOnMachine } from './machine-practice.js';
import { announce, replace } from './opening.js';
import { history } from './reduction.js';
import { subjectOf } from './state.js';
import { liveTerm, plainTerm } from './term.js';
import { typeLambdas } from './typing.js';

export class Practice {
  #channel = new Channel();
  #hasChanged = changes();
  /** @type {HTMLInputElement} */
  #input;
  /** @type {HTMLElement} */
  #feedback;
  /** @type {Answers['practice'] | null} */
  #shown = null;
  #invented = '';
  #strategy = '';

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    const { input, form, feedback, actions } = stepForm('term', {
      check: (typed) => this.#ask({ typed }),
      latest: () => this.#shown?.lines.at(-1)?.text,
      reveal: () => {
        const redex = this.#shown?.next ?? null;
        if (redex !== null) store.update({ moves: [...store.state.moves, { redex }] });
      },
      undo: () => store.update({ moves: store.state.moves.slice(0, -1) }),
      restart: () => store.update({ moves: [] }),
    });
    [this.#input, this.#feedback] = [input, feedback];
    part('lines').after(form, feedback, actions);
    typeLambdas(input, () => store.state.syntax !== 'latex');
    part('invent').addEventListener('click', () => whileBusy(document.body, this.#invent()));
  }

  /** The student's own lines. */
  work() {
    return this.#shown?.lines.map(({ text }) => text) ?? [];
  }

  async #invent() {
    const { state } = this.store;
    const seed = Math.floor(Math.random() * 2 ** 31);
    const term = await new Channel().ask(subjectOf(state, state.engines[0]), { kind: 'invent', seed });
    if (!term) return;
    if (failed(term)) return announce(reasonOf(term));
    // An exercise that was invented is not worth a place among the earlier work.
    const change = /** @type {const} */ ({ source: `${term.text}\n`, term: null, syntax: 'auto' });
    if (state.source === this.#invented) this.store.update(change);
    else replace(this.store, change);
    this.#invented = change.source;
  }

  /** @param {State} state @param {Engine} chosen @param {Engine} engine The strategy that stands in for it. */
  async show(state, chosen, engine) {
    const isShown = state.view === 'practice' && !isOnMachine(state, chosen);
    part('term-practice').hidden = part('any-redex').hidden = !isShown;
    if (!this.#hasChanged(exerciseOf(state))) return;
    if (!isShown) return this.#channel.abandon();
    this.#strategy = engine.name;
    const order = element('code', '', engine.name);
    if (state.any_redex)
      fill(part('task'), 'Reduce the term', element('span', '', 'One redex at a time, in any order'));
    else fill(part('task'), 'Reduce by', order, element('span', '', engine.summary));
    await this.#ask(null);
  }

  /** @param {Move | null} attempt */
  async #ask(attempt) {
    const { state } = this.store;
    const { moves, any_redex } = state;
    const asked = this.#channel.ask(subjectOf(state, this.#strategy), {
      kind: 'practice',
      moves,
      attempt,
      any_redex,
    });
    const answer = await whileBusy(part('lines'), asked);
    if (!answer) return;
    if (failed(answer)) return this.#showFailure(answer, attempt);
    if (attempt && answer.judgement?.verdict === 'ok') {
      if (state.source !== this.store.state.source) return;
      // The answer has the new line already, so the change needs no request of its own.
      this.#hasChanged(exerciseOf({ ...state, moves: [...moves, attempt] }));
      this.#input.value = '';
      this.store.update({ moves: [...moves, attempt] });
    }
    this.#showLines(answer);
  }

  /** @param {Failure} failure @param {Move | null} attempt */
  #showFailure(failure, attempt) {
    if (!attempt) fill(part('lines'));
    const mistake = attempt && failure.kind === 'unreadable' && failure.mistakes[0];
    if (!mistake) return fill(this.#feedback, notice('bad', reasonOf(failure)));
    this.#input.setSelectionRange(...mistake.span);
    fill(this.#feedback, notice('bad', `at column ${mistake.column}: ${mistake.message}. ${mistake.help ?? ''}`));
  }

  /** @param {Answers['practice']} answer */
  #showLines(answer) {
    const { lines, ending, judgement, notes } = (this.#shown = answer);
    const number = (/** @type {number} */ at) => element('span', 'arrow', at === 0 ? 'start' : `line ${at}`);
    const earlier = lines.slice(0, -1).map((term, at) => element('li', 'line', number(at), plainTerm(term)));
    const { view, hint } = liveTerm(lines[earlier.length], {}, ({ node }) => this.#ask({ redex: node }));
    const current = element('div', 'line current', number(earlier.length), view);
    fill(part('lines'), history(earlier), current, element('div', 'caption', hint));
    const isDone = ending?.status === 'done';
    fill(
      this.#feedback,
      judgement && judgementView(judgement),
      ...notes.map((note) => notice('note', note)),
      ending &&
        notice(isDone ? 'good' : 'note', isDone ? `Finished: this is in ${ending.message}.` : `${ending.message}.`),
    );
  }
}

/** @param {State} state */
const exerciseOf = (state) => [subjectOf(state, state.engines[0]), state.moves, state.any_redex, state.view];
