// Keeps work in the browser. The version is in each key, so that no version overwrites another's.

/** @import { State } from './state.js' */
import { checked } from './state.js';

const WORKSPACE = 'betamill.v1.workspace';
const EARLIER = 'betamill.v1.earlier';
const THEME = 'betamill.v1.theme';
const MOST_EARLIER = 12;

/** @template T @param {string} key @param {(data: any) => T} read @returns {T | null} */
function load(key, read) {
  try {
    return read(JSON.parse(localStorage.getItem(key) ?? ''));
  } catch {
    return null;
  }
}

/** Says whether the browser allowed it. @param {string} key @param {unknown} data */
function save(key, data) {
  try {
    localStorage.setItem(key, JSON.stringify(data));
    return true;
  } catch {
    return false;
  }
}

export const loadWorkspace = () => load(WORKSPACE, checked);

/** @param {State} state */
export const saveWorkspace = (state) => save(WORKSPACE, state);

/** Work that a link, a file or an example replaced, newest first. @returns {State[]} */
export const earlierWork = () => load(EARLIER, (states) => states.map(checked)) ?? [];

/** @param {State} state */
export function setAside(state) {
  const others = earlierWork().filter(({ source, proof }) => source !== state.source || proof !== state.proof);
  save(EARLIER, [state, ...others].slice(0, MOST_EARLIER));
}

export const loadTheme = () => load(THEME, String);

/** @param {string} theme */
export const saveTheme = (theme) => save(THEME, theme);
