// Practice on a machine: the student names the rule that fires, and writes the next state.

/** @import { Answers, Offer as Engine, Guess } from '../api.js' */
/** @import { State, Store } from './state.js' */
import { Channel, failed, reasonOf } from './api.js';
import { button, changes, element, fill, notice, part, prose, scrollable, whileBusy } from './dom.js';
import { judgementView, stepForm } from './judgement.js';
import { rulesView } from './rules.js';
import { subjectOf } from './state.js';
import { typeLambdas } from './typing.js';

/** Steps that were taken on terms, as an old link may hold, stay an exercise on terms.
 * @param {State} state @param {Engine} engine */
export const isOnMachine = (state, engine) =>
  ['machine', 'rules'].includes(engine.kind) && engine.has_steps && state.moves.length === 0;

export class MachinePractice {
  #channel = new Channel();
  #hasChanged = changes();
  /** @type {HTMLInputElement} */
  #input;
  /** @type {HTMLElement} */
  #feedback;
  /** @type {Answers['run'] | null} */
  #shown = null;
  /** @type {string[]} */
  #ruleNames = [];

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    const move = (/** @type {number} */ by) =>
      store.update({ transitions: Math.max(0, (this.#shown?.rows.length ?? 1) - 1 + by) });
    const { input, form, feedback, actions } = stepForm('state', {
      check: (state) => this.#ask({ state }),
      latest: () => this.#shown?.rows.at(-1)?.state,
      reveal: () => this.#shown?.next_rule && move(1),
      undo: () => move(-1),
      restart: () => store.update({ transitions: 0 }),
    });
    [this.#input, this.#feedback] = [input, feedback];
    part('run-questions').append(
      form,
      element('p', 'spelling', ...prose('type `(a, b)` for ⟨a, b⟩, and `|->` for ↦.')),
    );
    part('run-questions').after(feedback, actions);
    typeLambdas(input, () => true);
  }

  /** The student's own table, as text. */
  work() {
    const { rows = [], where_lines = [] } = this.#shown ?? {};
    return [...rows.map(({ rule, state }) => (rule ? `[${rule}] ${state}` : state)), ...where_lines];
  }

  /** @param {State} state @param {Engine} engine */
  async show(state, engine) {
    const isShown = state.view === 'practice' && isOnMachine(state, engine);
    part('machine-practice').hidden = !isShown;
    if (!this.#hasChanged(exerciseOf(state, isShown))) return;
    if (!isShown) return this.#channel.abandon();
    this.#ruleNames = [...new Set(engine.rules.map(({ name }) => name))];
    fill(part('run-task'), 'Run by hand', element('code', '', engine.name), element('span', '', engine.summary));
    fill(part('run-rules'), rulesView(engine));
    await this.#ask(null);
  }

  /** @param {Guess | null} guess */
  async #ask(guess) {
    const { state } = this.store;
    const asked = this.#channel.ask(subjectOf(state, state.engines[0]), {
      kind: 'run',
      done: state.transitions,
      guess,
    });
    const answer = await whileBusy(part('rows'), asked);
    if (!answer) return;
    if (failed(answer)) {
      if (!guess) [this.#shown, part('run-questions').hidden] = [null, true];
      if (!guess) fill(part('rows'));
      return fill(this.#feedback, notice('bad', reasonOf(answer)));
    }
    if (guess && !answer.objection) {
      if (state.source !== this.store.state.source) return;
      const transitions = answer.rows.length - 1;
      this.#hasChanged(exerciseOf({ ...state, transitions }, true));
      this.#input.value = '';
      this.store.update({ transitions });
    }
    this.#showRun(answer, guess !== null);
  }

  /** @param {Answers['run']} answer @param {boolean} wasGuessed */
  #showRun(answer, wasGuessed) {
    const { rows, where_lines, next_rule, objection, ending } = (this.#shown = answer);
    const lines = rows.map(({ rule, state }) =>
      element('li', 'line', element('span', 'arrow', rule ?? 'start'), element('code', 'term', state)),
    );
    const history = scrollable(element('div', 'history', element('ol', '', ...lines)), 'States so far');
    fill(part('rows'), history, ...where_lines.map((line) => element('code', '', line)));
    part('run-questions').hidden = next_rule === null;
    const choose = (/** @type {string} */ name) => {
      const isRight = name === next_rule;
      const verdict = isRight
        ? `right: \`${name}\` fires. Now write the state that it gives.`
        : `\`${name}\` does not fire here.`;
      fill(this.#feedback, notice(isRight ? 'good' : 'bad', verdict));
      if (isRight) this.#input.focus();
    };
    const names = new Set([...this.#ruleNames, ...(next_rule === null ? [] : [next_rule])]);
    fill(part('rule-choices'), ...[...names].map((name) => button(name, () => choose(name))));
    const closing =
      ending?.status === 'done'
        ? notice('good', 'finished: no rule applies to this state.')
        : ending && notice('note', `${ending.message}.`);
    const verdict = objection ? judgementView(objection) : wasGuessed && notice('good', 'right.');
    fill(this.#feedback, verdict, closing);
  }
}

/** @param {State} state @param {boolean} isShown */
const exerciseOf = (state, isShown) => [subjectOf(state, state.engines[0]), state.transitions, isShown];
