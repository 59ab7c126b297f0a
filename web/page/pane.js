// One engine's side of the stage.

/** @import { Ask, Ending, Engine, Redex, Subject } from '../api.js' */
/** @import { State, Store } from './state.js' */
import { Channel, failed, reasonOf } from './api.js';
import { changes, count, element, fill, notice, prose, whileBusy } from './dom.js';
import { machineView } from './machine.js';
import { pictureView } from './picture.js';
import { reductionView } from './reduction.js';
import { lightRule, rulesView } from './rules.js';
import { Run } from './run.js';
import { subjectOf } from './state.js';
import { plainTerm } from './term.js';

/** The views that show one frame of a run. */
export const STEPPED = ['steps', 'tree', 'tromp'];

/** The request that draws a view. @param {State} state @param {number} side @returns {Ask & {kind: 'draw' | 'output'}} */
export function drawing({ view, frame, detours, outline }, side) {
  if (view === 'tree' || view === 'tromp')
    return { kind: 'draw', picture: view, at: frame, detours: detours[side] ?? [] };
  return { kind: 'output', command: 'derive', format: outline ? 'html' : 'svg', fragment: true };
}

export class Pane {
  #heading = element('h2');
  #body = element('div', 'body');
  #rules = element('div');
  #result = element('div', 'result');
  element = element('section', 'pane', this.#heading, this.#body, this.#rules, this.#result);
  #pictures = new Channel();
  #results = new Channel();
  #changed = { run: changes(), body: changes(), result: changes(), engine: changes() };
  /** The latest work on the body. */
  #showing = Promise.resolve();
  /** @type {Run | null} */
  run = null;

  /** @param {Store} store @param {number} side */
  constructor(store, side) {
    this.store = store;
    this.side = side;
  }

  /** @param {State} state @param {Engine | undefined} engine With none, the pane is hidden and stops its work. */
  async show(state, engine) {
    const subject = engine && subjectOf(state, engine.name);
    const detours = state.detours[this.side] ?? [];
    const isStepped = STEPPED.includes(state.view) && engine?.kind !== 'compiler';
    this.element.hidden = !engine;
    if (this.#changed.run([subject, detours, isStepped])) {
      this.run?.abandon();
      this.run = subject && isStepped ? new Run(subject, detours) : null;
    }
    if (this.#changed.result(subject)) whileBusy(this.#result, this.#showResult(subject));
    if (!this.#changed.body([subject, detours, state.view, state.frame, state.outline])) return this.#showing;
    this.#pictures.abandon();
    if (!engine) return;
    if (this.#changed.engine(engine.name)) {
      fill(this.#heading, element('code', '', engine.name), element('span', '', engine.summary));
      fill(this.#rules, engine.rules.length > 0 && rulesView(engine));
    }
    return (this.#showing = whileBusy(this.#body, this.#showBody(state, engine)));
  }

  /** @param {State} state @param {Engine} engine */
  async #showBody(state, engine) {
    const { run } = this;
    if (engine.kind === 'compiler') {
      return fill(this.#body, notice('note', '`fast` goes straight to the normal form, and has no steps to show.'));
    }
    const at = run ? await run.reach(state.frame) : 0;
    if (at === null || run !== this.run) return;
    if (typeof at !== 'number') return fill(this.#body, notice('bad', reasonOf(at)));
    const frame = run?.frames.get(at);
    const ending = frame && run?.ending && at === run.length - 1 && endingView(run.ending, frame.step);
    if (state.view === 'steps' && run && frame) {
      if ('term' in frame) fill(this.#body, ...reductionView(run, at, (redex) => this.#contract(at, redex)), ending);
      else fill(this.#body, machineView(frame, engine), ending);
      return lightRule(this.#rules, 'row' in frame ? frame.row : null);
    }
    const output = await this.#pictures.ask(subjectOf(state, engine.name), drawing({ ...state, frame: at }, this.side));
    if (!output) return;
    const term =
      frame && 'term' in frame && element('div', 'subtitle', plainTerm(frame.term, { next: frame.next?.span }));
    fill(this.#body, term, ...pictureView(output), ending);
    lightRule(this.#rules, null);
  }

  /** @param {number} at @param {Redex} redex */
  #contract(at, redex) {
    const frame = this.run?.frames.get(at);
    const next = frame && 'term' in frame ? frame.next : null;
    if (String(next?.span) === String(redex.span) && next?.rule.startsWith(redex.rule)) {
      return this.store.update({ frame: at + 1 });
    }
    const detours = [0, 1].map((side) => this.store.state.detours[side] ?? []);
    detours[this.side] = [...detours[this.side].filter((detour) => detour.at < at), { at, redex: redex.node }];
    this.store.update({ detours, frame: at + 1 });
  }

  /** @param {Subject | undefined} subject */
  async #showResult(subject) {
    if (!subject) return this.#results.abandon();
    const answer = await this.#results.ask(subject, { kind: 'evaluate' });
    if (!answer) return;
    if (failed(answer) || answer.status === 'unsupported') return fill(this.#result);
    const { result, message, remarks, steps, beta } = answer;
    const cost = result !== null && steps !== null && `${count(steps, 'step')}, ${beta?.toLocaleString('en')} β`;
    const outcome = result === null ? element('span', '', ...prose(message ?? '')) : element('code', '', result);
    const about = [...remarks, cost].map((text) => text && element('span', 'remark', text));
    fill(this.#result, element('b', '', result === null ? 'No result' : 'Result'), outcome, ...about);
  }
}

/** @param {Ending} ending @param {number} steps */
function endingView({ status, message }, steps) {
  if (status !== 'done') return notice('bad', `${message}.`);
  return notice('good', `${message} after ${count(steps, 'step')}.`);
}
