// Asks the library.

/** @import { Answers, Ask, Failure, Subject } from '../api.js' */
import { send } from './transport.js';

/** A line of requests, in which each abandons the one before. */
export class Channel {
  #controller = new AbortController();

  abandon() {
    this.#controller.abort();
    this.#controller = new AbortController();
  }

  /**
   * @template {Ask} A
   * @param {Subject} subject
   * @param {A} ask
   * @returns {Promise<Answers[A['kind']] | Failure | null>} `null` if it was abandoned
   */
  async ask(subject, ask) {
    this.abandon();
    const { signal } = this.#controller;
    const request = JSON.stringify({ version: 1, ...subject, ask });
    const response = await send(request, signal)
      .then(JSON.parse)
      .catch((error) => ({ kind: 'refused', message: error.message }));
    return signal.aborted ? null : response;
  }
}

/** @param {{ kind: string }} response @returns {response is Failure} */
export function failed(response) {
  return response.kind === 'refused' || response.kind === 'unreadable';
}

/** @param {Failure} failure */
export function reasonOf(failure) {
  if (failure.kind === 'refused') return failure.message;
  const { line, message } = failure.mistakes[0];
  return `line ${line} has a mistake: ${message}`;
}
