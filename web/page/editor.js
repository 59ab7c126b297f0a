// A textarea with invisible text, over a painted copy of it. The library says what to paint.

/** @import { Span, Token } from '../api.js' */
import { fill } from './dom.js';
import { joined, paint } from './paint.js';

export class Editor {
  /** @type {Token[]} */
  #marks = [];
  #text = '';
  /** Whether `\` is turned into `λ`. */
  typesLambda = true;

  /** @param {HTMLTextAreaElement} input @param {HTMLElement} backdrop @param {(text: string) => void} onEdit */
  constructor(input, backdrop, onEdit) {
    this.input = input;
    this.backdrop = backdrop;
    typeLambdas(input, () => this.typesLambda && !this.#isInProse(input.selectionStart));
    input.addEventListener('input', () => {
      this.#follow(input.value);
      onEdit(input.value);
    });
    input.addEventListener('blur', () => this.#paint());
    document.addEventListener('selectionchange', () => document.activeElement === input && this.#paint());
  }

  /** @param {string} text */
  show(text) {
    if (text === this.#text) return;
    this.input.value = text;
    this.#follow(text);
  }

  /** @param {string} text What was read. @param {Token[]} tokens @param {Span[]} mistakes */
  mark(text, tokens, mistakes) {
    if (text !== this.#text) return;
    const wrong = mistakes.map((span) => ({ span: visible(span, text), class: 'mistake' }));
    this.#marks = [...tokens, ...wrong];
    this.input.ariaInvalid = String(mistakes.length > 0);
    this.#paint();
  }

  /** @param {Span} span */
  select([start, end]) {
    this.input.focus();
    this.input.setSelectionRange(start, end);
    this.#paint();
    const marks = [...this.backdrop.children];
    let before = 0;
    marks.find((node) => (before += node.textContent?.length ?? 0) > start)?.scrollIntoView({ block: 'nearest' });
  }

  /** Moves the marks along with an edit, until the library has read the new text. @param {string} text */
  #follow(text) {
    const old = this.#text;
    let [start, end] = [0, old.length];
    const shift = text.length - old.length;
    while (start < end && old[start] === text[start]) start += 1;
    while (end > start && end + shift > start && old[end - 1] === text[end + shift - 1]) end -= 1;
    const moved = (/** @type {number} */ at) => (at >= end ? at + shift : Math.min(at, start));
    this.#marks = this.#marks.map((mark) => ({
      class: mark.class,
      span: [moved(mark.span[0]), mark.class === 'comment' ? moved(mark.span[1]) : moved(mark.span[1] - 1) + 1],
    }));
    this.#text = text;
    this.#paint();
  }

  /** Comments, strings and LaTeX keep their backslashes. @param {number} at */
  #isInProse(at) {
    const line = this.#text.slice(this.#text.lastIndexOf('\n', at - 1) + 1, at);
    const isInComment = this.#marks.some((mark) => mark.class === 'comment' && mark.span[0] < at && at <= mark.span[1]);
    return isInComment || line.includes('$') || line.split('"').length % 2 === 0 || /(^|[\s([,])'$/.test(line);
  }

  #paint() {
    const caret = document.activeElement === this.input ? this.input.selectionStart : -1;
    const brackets = this.#marks.filter((mark) => mark.partner !== undefined);
    const near = brackets.find(({ span }) => span[1] === caret) ?? brackets.find(({ span }) => span[0] === caret);
    const pair = brackets.filter((mark) => mark === near || mark.span[0] === near?.partner);
    const marks = [...this.#marks, ...pair.map(({ span }) => ({ span, class: 'matched' }))];
    fill(this.backdrop, joined(paint(`${this.#text}\n`, marks)));
  }
}

/** A mistake at the end of a line has no text of its own, so it takes the character before.
 * @param {Span} span @param {string} text @returns {Span} */
function visible([start, end], text) {
  if (text.slice(start, end).trim()) return [start, end];
  const before = text.slice(0, start).trimEnd();
  return [before.length - ([...before.slice(-2)].pop()?.length ?? 0), before.length];
}

/** @param {HTMLTextAreaElement | HTMLInputElement} input @param {() => boolean} isWanted */
export function typeLambdas(input, isWanted) {
  input.addEventListener('beforeinput', (event) => {
    const { data, inputType } = /** @type {InputEvent} */ (event);
    // Only execCommand keeps the browser's undo. Where it fails, the backslash means the same.
    if (inputType === 'insertText' && data === '\\' && isWanted() && document.execCommand('insertText', false, 'λ')) {
      event.preventDefault();
    }
  });
}
