/// <reference lib="esnext.disposable" preserve="true" />

export { Multi, type Replacement } from "./multi.js";
export { count, find, table, type TableKind } from "./one_needle.js";
export type { MultiOptions, Options } from "./options.js";
export type { Match, Text } from "./wasm.js";
