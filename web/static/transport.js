// Carries requests to the library as WebAssembly. In the static site, this file replaces page/transport.js.

const MOST_WORKERS = 3;
/** An abandoned request may run this long, since a new worker costs more than most requests do. */
const GRACE_MS = 200;
/** Evaluation has a shorter limit of its own. */
const PATIENCE_MS = 20_000;

export const isLocal = false;

// Not compileStreaming, which fails on hosts that give the file the wrong media type.
const compiled = fetch(new URL('library_bg.wasm', import.meta.url)).then(async (response) => {
  if (!response.ok) throw new Error(`library_bg.wasm could not be loaded (${response.status})`);
  return WebAssembly.compile(await response.arrayBuffer());
});

/** @type {Worker[]} */
const idle = [];
/** @type {(() => void)[]} */
const waiting = [];
let running = 0;

/** @param {string} request @param {AbortSignal} signal @returns {Promise<string>} */
export async function send(request, signal) {
  const module = await compiled;
  if (running === MOST_WORKERS) await new Promise((resolve) => waiting.push(() => resolve(null)));
  else running += 1;
  try {
    signal.throwIfAborted();
    return await run(idle.pop() ?? start(module), request, signal);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running -= 1;
  }
}

/** @param {WebAssembly.Module} module */
function start(module) {
  const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  worker.postMessage(module);
  return worker;
}

/** @param {Worker} worker @param {string} request @param {AbortSignal} signal @returns {Promise<string>} */
function run(worker, request, signal) {
  return new Promise((resolve, reject) => {
    const finish = () => {
      clearTimeout(deadline);
      signal.removeEventListener('abort', hurry);
    };
    const end = (/** @type {string} */ why) => {
      finish();
      worker.terminate();
      reject(new Error(why));
    };
    const hurry = () => {
      clearTimeout(deadline);
      deadline = setTimeout(end, GRACE_MS, 'the request was abandoned');
    };
    let deadline = setTimeout(end, PATIENCE_MS, 'the request took too long');
    signal.addEventListener('abort', hurry);
    worker.onerror = (event) => {
      event.preventDefault();
      end('the library failed on this request, perhaps for lack of memory');
    };
    worker.onmessage = ({ data }) => {
      finish();
      idle.push(worker);
      resolve(data);
    };
    worker.postMessage(request);
  });
}
