// The WebAssembly module, and the two buffers through which it is called. src/ describes each call.

import { base64 } from "./module.js";

export type Text = string | Uint8Array;

/** The units of a text from `start` up to `end` match the needle at `index`. */
export interface Match {
  start: number;
  end: number;
  index: number;
}

export const enum Job {
  Count,
  First,
  All,
  Pieces,
}

interface Calls {
  memory: WebAssembly.Memory;
  input(len: number): number;
  output(): number;
  find(needleLen: number, len: number, flags: number, isUtf8: boolean): number;
  count(needleLen: number, len: number, flags: number): number;
  table(len: number, kind: number): number;
  listing_new(flags: number): number;
  listing_push(listing: number, len: number): number;
  listing_push_reading(listing: number, firstLen: number, len: number): number;
  listing_push_word_chars(listing: number, firstLen: number, len: number): number;
  listing_free(listing: number): void;
  set_build(listing: number): number;
  set_load(len: number): number;
  set_free(set: number): void;
  set_describe(set: number): number;
  set_prefixes(set: number, beforeLen: number, len: number, isUtf8: boolean): number;
  stream_new(set: number, job: Job, isUtf8: boolean): number;
  stream_feed(stream: number, set: number, len: number, isLast: boolean): number;
  stream_free(stream: number): void;
  search(set: number, job: Job, isUtf8: boolean, len: number): number;
}

const code = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
export const wasm = new WebAssembly.Instance(new WebAssembly.Module(code)).exports as unknown as Calls;

/** A set searches this many units of a text at a time. */
export const CHUNK = 1 << 16;
/** A unit of UTF-16 takes three bytes of UTF-8 at most. */
const USUAL_INPUT = 3 * CHUNK;
const LARGEST_INPUT = 2 ** 31 - 1;

const encoder = new TextEncoder();
let inputAt = 0;
let inputLen = 0;
// Views lose their length when the memory grows, and are then made again.
let input = new Uint8Array();
let numbers = new Float64Array();

export function bytesAt(address: number, len: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(wasm.memory.buffer, address, len);
}

/** The input, with room for `len` bytes. It shrinks again after a large text. */
function room(len: number): Uint8Array {
  const wanted = Math.max(len, USUAL_INPUT);
  if (wanted !== inputLen) {
    const address = wanted > LARGEST_INPUT ? 0 : wasm.input(wanted);
    if (address === 0) throw new RangeError("the text is too large for kmpx's memory");
    inputAt = address;
    inputLen = wanted;
    input = bytesAt(inputAt, inputLen);
  } else if (input.length === 0) {
    input = bytesAt(inputAt, inputLen);
  }
  return input;
}

function mostBytes(text: Text): number {
  return typeof text === "string" ? 3 * text.length : text.length;
}

/** The encoder writes U+FFFD for a lone surrogate. This gives it its own three bytes, so that it equals only itself. */
function restoreSurrogates(text: string, bytes: Uint8Array): void {
  let at = 0;
  for (const character of text) {
    const point = character.codePointAt(0)!;
    if (point >= 0xd800 && point < 0xe000) bytes.set([0xed, 0x80 | ((point >> 6) & 0x3f), 0x80 | (point & 0x3f)], at);
    at += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  }
}

function encode(text: Text, bytes: Uint8Array): number {
  if (typeof text !== "string") {
    bytes.set(text);
    return text.length;
  }
  const { written } = encoder.encodeInto(text, bytes);
  if (written !== text.length && !text.isWellFormed()) restoreSurrogates(text, bytes);
  return written;
}

/** Puts a text in the input, and returns its length there. */
export function send(text: Text): number {
  return encode(text, room(mostBytes(text)));
}

export function sendBoth(first: Text, second: Text): [number, number] {
  const bytes = room(mostBytes(first) + mostBytes(second));
  const firstLen = encode(first, bytes);
  return [firstLen, encode(second, bytes.subarray(firstLen))];
}

/** The last call's output, from an index on. */
export function outputAt(index: number): number {
  if (numbers.length === 0) numbers = new Float64Array(wasm.memory.buffer);
  return numbers[wasm.output() / 8 + index]!;
}

/** Adds the first `count` matches of the output to a list. */
export function takeMatches(count: number, matches: Match[], shift = 0): Match[] {
  if (count === 0) return matches;
  if (numbers.length === 0) numbers = new Float64Array(wasm.memory.buffer);
  const first = wasm.output() / 8;
  for (let at = first; at < first + 3 * count; at += 3) {
    matches.push({ start: numbers[at]! + shift, end: numbers[at + 1]! + shift, index: numbers[at + 2]! });
  }
  return matches;
}

/** A call's result, unless it has failed. */
export function checked(result: number): number {
  if (result < 0) throw new RangeError(new TextDecoder().decode(bytesAt(outputAt(0), outputAt(1))));
  return result;
}
