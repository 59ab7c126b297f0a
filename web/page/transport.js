// Carries requests to `betamill serve`. The static site has static/transport.js in its place.

/** Whether this page's address means nothing on another computer. */
export const isLocal = true;

/** @param {string} request @param {AbortSignal} signal @returns {Promise<string>} */
export async function send(request, signal) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch('api/v1', { method: 'POST', headers, body: request, signal }).catch(() => {
    throw new Error('the server does not answer; start `betamill serve` again, and reload');
  });
  return response.text();
}
