// One engine's side of the stage.

/** @import { Ask, Ending, Offer as Engine, Nodes, Redex, Subject } from '../api.js' */
/** @import { State, Store } from './state.js' */
/** @import { Camera } from './viewport.js' */
import { Channel, failed, reasonOf } from './api.js';
import { button, changes, count, element, fill, notice, prose, scrollable, whileBusy } from './dom.js';
import { machineView } from './machine.js';
import { departure, moveCopies } from './motion.js';
import { replace } from './opening.js';
import { pictureView } from './picture.js';
import { reductionView } from './reduction.js';
import { remediesView } from './remedy.js';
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
  #result = scrollable(element('div', 'result'), 'Result');
  element = element('section', 'pane', this.#heading, this.#body, this.#rules, this.#result);
  #pictures = new Channel();
  #results = new Channel();
  #changed = { run: changes(), body: changes(), result: changes(), engine: changes(), scene: changes() };
  /** The latest work on the body. */
  #showing = Promise.resolve();
  /** What is on the page, from which the next frame may move. @type {{ at: number, beta?: Nodes } | null} */
  #shown = null;
  /** @type {Partial<Camera>} */
  #camera = {};
  /** @type {Run | null} */
  run = null;

  /** @param {Store} store @param {number} side @param {() => void} onLonger Called when the run proves longer. */
  constructor(store, side, onLonger) {
    this.store = store;
    this.side = side;
    this.onLonger = onLonger;
  }

  /** @param {State} state @param {Engine | undefined} engine With none, the pane is hidden and stops its work. */
  async show(state, engine) {
    const subject = engine && subjectOf(state, engine.name);
    const detours = state.detours[this.side] ?? [];
    const isStepped = STEPPED.includes(state.view) && engine?.has_steps;
    this.element.hidden = !engine;
    this.element.classList.toggle('detoured', Boolean(isStepped) && detours.length > 0);
    if (this.#changed.run([subject, detours, isStepped])) {
      this.run?.abandon();
      this.run = subject && isStepped ? new Run(subject, detours, this.onLonger) : null;
    }
    if (this.#changed.scene([subject, state.view, state.outline])) [this.#shown, this.#camera] = [null, {}];
    if (this.#changed.result(subject)) whileBusy(this.#result, this.#showResult(subject));
    if (!this.#changed.body([subject, detours, state.view, state.frame, state.outline])) return this.#showing;
    this.#pictures.abandon();
    if (!engine) return;
    if (this.#changed.engine(engine)) this.#introduce(engine);
    return (this.#showing = whileBusy(this.#body, this.#showBody(state, engine)));
  }

  /** @param {Engine} engine */
  #introduce(engine) {
    const { name, summary, example, rules } = engine;
    const open = () => replace(this.store, { source: `${example}\n`, term: null, syntax: 'auto', numerals: 'auto' });
    const offer = example !== null && button('Try its example', open, 'link');
    fill(this.#heading, element('code', '', name), element('span', '', summary), offer);
    fill(this.#rules, rules.length > 0 && rulesView(engine));
  }

  /** @param {State} state @param {Engine} engine */
  async #showBody(state, engine) {
    const { run } = this;
    if (state.view === 'steps' && !run) {
      this.element.classList.remove('unfinished');
      const instead = engine.has_derivations ? ' Its work is under Derivation.' : '';
      return fill(this.#body, notice('note', `\`${engine.name}\` has no steps to show.${instead}`));
    }
    const at = run ? await run.reach(state.frame) : 0;
    if (at === null || run !== this.run) return;
    if (typeof at !== 'number') return fill(this.#body, notice('bad', reasonOf(at)));
    const frame = run?.frames.get(at);
    const ending = frame && run?.ending && at === run.length - 1 && endingView(run.ending, frame.step);
    this.element.classList.toggle('unfinished', Boolean(run) && !ending);
    if (state.view === 'steps' && run && frame) return this.#showSteps(run, at, engine, ending);

    const output = await this.#pictures.ask(subjectOf(state, engine.name), drawing({ ...state, frame: at }, this.side));
    if (!output) return;
    const term = frame && 'term' in frame && element('div', 'subtitle', plainTerm(frame.term, { next: frame.next }));
    if (this.#shown && this.#shown.at !== at) this.#bringIntoSight();
    const beta = this.#shown?.at === at - 1 ? this.#shown.beta : undefined;
    const onOpen = beta && departure(this.#body, beta);
    fill(this.#body, term, ...pictureView(output, { camera: this.#camera, onOpen }), ending);
    this.#shown = { at, beta: failed(output) ? undefined : output.beta };
    lightRule(this.#rules, null);
  }

  /** @param {Run} run @param {number} at @param {Engine} engine @param {HTMLElement | false | null | undefined} ending */
  #showSteps(run, at, engine, ending) {
    const [frame, before] = [run.frames.get(at), this.#shown];
    if (!frame) return;
    this.#shown = { at };
    if ('term' in frame) {
      fill(this.#body, ...reductionView(run, at, (redex) => this.#contract(at, redex)), ending);
    } else {
      // Registers never shrink in a run, so that what is under them keeps still.
      const height = before ? this.#body.querySelector('.registers')?.clientHeight : 0;
      const view = machineView(run, at, engine, (frame) => this.store.update({ frame }));
      view.style.setProperty('--tallest', `${height ?? 0}px`);
      fill(this.#body, view, ending);
      const top = view.querySelector('.states')?.getBoundingClientRect().top ?? 0;
      view.style.setProperty('--table-top', `${top + scrollY}px`);
    }
    lightRule(this.#rules, 'row' in frame ? frame.row : null);
    if (before && before.at !== at) this.#bringIntoSight();
    if (before?.at === at - 1) moveCopies(this.#body);
  }

  /** After a step, which on a phone is taken from a player that may cover it. */
  #bringIntoSight() {
    if (this.side > 0) return;
    this.#body.querySelector('.current, .registers, .viewport')?.scrollIntoView({ block: 'nearest' });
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

  /** This is the engine's own result, whatever steps the user chose. @param {Subject | undefined} subject */
  async #showResult(subject) {
    if (!subject) return this.#results.abandon();
    const answer = await this.#results.ask(subject, { kind: 'evaluate' });
    if (!answer) return;
    if (failed(answer) || answer.status === 'unsupported') return fill(this.#result);
    const { result, message, remarks, remedies, steps, beta } = answer;
    const cost = result !== null && steps !== null && `${count(steps, 'step')}, ${beta?.toLocaleString('en')} β`;
    const outcome = result === null ? element('span', '', ...prose(message ?? '')) : element('code', '', result);
    const about = [...remarks, cost].map((text) => text && element('span', 'remark', text));
    const { store, side } = this;
    const runWith = (/** @type {string} */ name) => store.update({ engines: store.state.engines.with(side, name) });
    const buttons = remediesView(remedies, { update: (change) => store.update(change), runWith });
    const heading = element(
      'b',
      '',
      result === null ? 'No result' : 'Result',
      element('span', 'own', ' without your steps'),
    );
    fill(this.#result, heading, outcome, ...about, buttons);
  }
}

/** @param {Ending} ending @param {number} steps */
function endingView({ status, message }, steps) {
  if (status !== 'done') return notice('bad', `${message}.`);
  return notice('good', `${message} after ${count(steps, 'step')}.`);
}
