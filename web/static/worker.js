// Runs the library off the page's thread. The first message is the compiled module, and the rest are requests.

import { initSync, respond } from './library.js';

self.onmessage = ({ data }) => {
  if (typeof data === 'string') self.postMessage(respond(data));
  else initSync({ module: data });
};
