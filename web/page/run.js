// The frames of one run, loaded in pieces as they are wanted.

/** @import { Answers, Detour, Ending, Failure, Moment, Subject } from '../api.js' */
import { Channel, failed } from './api.js';

const PIECE = 200;
/** A piece starts this far back, for the history and for stepping backwards. */
const LEAD = 40;
const MOST_KEPT = 2000;

/** Beyond the end of any run. */
export const END = 2 ** 31 - 1;

export class Run {
  #channel = new Channel();
  /** Counts the calls of `reach`, of which only the last is answered. */
  #turn = 0;
  #lengths = new Channel();
  /** The search for the end, which starts once a piece has not come to it. @type {Promise<void> | null} */
  #measuring = null;
  /** @type {Map<number, Moment>} */
  frames = new Map();
  /** The frames that are known to exist. */
  length = 1;
  /** @type {Ending | null} */
  ending = null;

  /** @param {Subject} subject @param {Detour[]} detours @param {() => void} onLonger */
  constructor(subject, detours, onLonger) {
    this.onLonger = onLonger;
    this.subject = subject;
    this.detours = detours;
  }

  abandon() {
    this.#channel.abandon();
    this.#lengths.abandon();
    this.#turn += 1;
  }

  #measure() {
    return (this.#measuring ??= this.#lengths
      .ask(this.subject, { kind: 'length', detours: this.detours })
      .then((run) => {
        if (!run || failed(run)) return;
        this.#learn(run);
        this.onLonger();
      }));
  }

  /** @param {Answers['steps']} piece */
  #learn({ length, ending }) {
    if (ending || !this.ending) this.length = ending ? length : Math.max(this.length, length);
    this.ending = ending ?? this.ending;
  }

  /**
   * Loads a frame, or the last if the run is shorter, and gives its number.
   * @param {number} wanted @returns {Promise<number | Failure | null>} `null` if it was abandoned
   */
  async reach(wanted) {
    this.#channel.abandon();
    const turn = (this.#turn += 1);
    if (wanted === END && !this.ending) await this.#measure();
    if (turn !== this.#turn) return null;
    const farthest = wanted === END ? this.length - 1 : wanted;
    const target = () => (this.ending ? Math.min(farthest, this.length - 1) : farthest);
    // A piece of long terms may end before it gets there, and a run may prove shorter than was asked.
    let asked = -1;
    for (const lead of [LEAD, LEAD, 3, 0]) {
      const from = Math.max(0, target() - lead);
      if (this.frames.has(target()) || from === asked) continue;
      asked = from;
      const piece = await this.#channel.ask(this.subject, { kind: 'steps', from, count: PIECE, detours: this.detours });
      if (!piece || failed(piece)) return piece;
      if (this.frames.size > MOST_KEPT) this.frames.clear();
      piece.frames.forEach((frame, at) => this.frames.set(from + at, frame));
      this.#learn(piece);
    }
    if (wanted === END && !this.ending) this.length = farthest + 1;
    if (!this.ending) this.#measure();
    if (this.frames.has(target())) return target();
    return { kind: 'refused', message: 'this step is too far into the run to reach within the limits' };
  }
}
