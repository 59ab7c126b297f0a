// What `web/build` generates as library.js.

export function initSync(options: { module: WebAssembly.Module }): void;
export function respond(request: string): string;
