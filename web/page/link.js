// A share link's fragment is `#v1=` and then the state, as JSON in UTF-8 in base64url.

/** @import { State } from './state.js' */
import { BLANK, checked } from './state.js';

/** @param {State} state */
export function fragmentOf(state) {
  const isSet = (/** @type {[string, unknown]} */ [key, value]) =>
    key === 'source' || JSON.stringify(value) !== JSON.stringify(BLANK[/** @type {keyof State} */ (key)]);
  const json = JSON.stringify(Object.fromEntries(Object.entries(state).filter(isSet)));
  const bytes = Array.from(new TextEncoder().encode(json), (byte) => String.fromCharCode(byte));
  return `#v1=${btoa(bytes.join('')).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** `null` if the fragment is no share link. Throws if it is one that cannot be read. @param {string} fragment */
export function stateOf(fragment) {
  const [, version, payload] = fragment.match(/^#v(\d+)=(.*)$/s) ?? [];
  if (version === undefined) return null;
  if (version !== '1') throw new Error(`it has format version ${version}, which needs a newer betamill`);
  let data;
  try {
    const bytes = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
    data = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw new Error('it is damaged, or was cut short');
  }
  return checked(data);
}
