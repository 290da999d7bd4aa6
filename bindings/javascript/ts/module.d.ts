/** The WebAssembly module, which build.mjs writes to dist/module.js. As text, it needs no loader or bundler plug-in. */
export const base64: string;
