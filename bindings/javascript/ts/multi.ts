// A compiled set of needles.

import { build, listNeedles } from "./build.js";
import type { MultiOptions } from "./options.js";
import { countIn, matchesIn, Stream } from "./search.js";
import { checkSameKind, checkText, chunkEnd, join, mixesStrings, slice } from "./texts.js";
import { bytesAt, checked, Job, type Match, outputAt, send, sendBoth, takeMatches, type Text, wasm } from "./wasm.js";

/** One text for all needles, a list with one for each, or a function of the match. None is read as a template. */
export type Replacement<T extends Text> = T | readonly T[] | ((match: Match) => T);

/** The kind of text that a literal stands for. */
type Kind<T extends Text> = T extends string ? string : Uint8Array;

/** How many units before a place tell whether it lies in a word, and how many after it are first sent for a walk. */
const NEIGHBOURS = 128;
const FIRST_PREFIX = 32;

const sets = new FinalizationRegistry<number>((set) => wasm.set_free(set));

/** Makes the constructor take a set that exists. */
class Loaded {
  constructor(readonly address: number) {}
}

/**
 * A compiled set of needles: all strings, or all Uint8Arrays. Offsets in a string count units of UTF-16, as its own methods
 * do. By default every match is reported, in order of end, the longer first.
 */
export class Multi {
  /** How many needles it was given. */
  readonly size: number;
  /** It is 0 once the set has been freed. */
  #address: number;
  readonly #takesStrings: boolean;
  readonly #takesBytes: boolean;
  /** Whether two matches can partly overlap, and the user has not said what to do then. */
  readonly #isAmbiguous: boolean;

  constructor(needles: Iterable<string> | Iterable<Uint8Array>, options: MultiOptions = {}) {
    const list = needles instanceof Loaded ? undefined : listNeedles(needles);
    this.#address = list ? build(list, options) : (needles as unknown as Loaded).address;
    sets.register(this, this.#address, this);
    wasm.set_describe(this.#address);
    this.size = outputAt(0);
    this.#takesStrings = list?.length ? typeof list[0] === "string" : outputAt(1) === 1;
    this.#takesBytes = typeof list?.[0] !== "string";
    this.#isAmbiguous = list !== undefined && options.overlapping === undefined && outputAt(2) === 1;
  }

  /** Opens what `save` gave, in any language. The set searches bytes, and strings too if its needles are UTF-8. */
  static load(saved: Uint8Array): Multi {
    checkSameKind(saved, "a saved set", new Uint8Array());
    return new Multi(new Loaded(checked(wasm.set_load(send(saved)))) as never);
  }

  /** The same bytes as in C. They reveal the needles. */
  save(): Uint8Array<ArrayBuffer> {
    wasm.set_describe(this.#set());
    return bytesAt(outputAt(3), outputAt(4)).slice();
  }

  contains(text: Text): boolean {
    return countIn(this.#setFor(text), Job.First, text) > 0;
  }

  /** It takes linear time, however many matches there are. */
  count(text: Text): number {
    return countIn(this.#setFor(text), Job.Count, text);
  }

  /** The leftmost match, and of those the longest. */
  find(text: Text): Match | undefined {
    return matchesIn(this.#setFor(text), Job.First, text)[0];
  }

  findAll(text: Text): Match[] {
    return matchesIn(this.#setFor(text), Job.All, text);
  }

  /** The longest match that begins at `start`. */
  prefix(text: Text, start = 0): Match | undefined {
    return this.prefixes(text, start).at(-1);
  }

  /** Every match that begins at `start`, the shortest first, whether or not matches may overlap. */
  prefixes(text: Text, start = 0): Match[] {
    if (!Number.isInteger(start) || start < 0) throw new RangeError("start must be a whole number, and not negative");
    const set = this.#setFor(text);
    const before = slice(text, Math.max(0, start - NEIGHBOURS), start);
    for (let len = FIRST_PREFIX; ; len *= 4) {
      const isRest = start + len >= text.length;
      const part = slice(text, start, isRest ? text.length : chunkEnd(text, start + len));
      const result = checked(wasm.set_prefixes(set, ...sendBoth(before, part), typeof text === "string"));
      if (isRest || result % 2 === 0) return takeMatches(result >>> 1, [], start);
    }
  }

  /**
   * A copy with each match replaced. By default no part of any match is left, so two that partly overlap give two
   * replacements in a row. With a list or a function, a set in which that can happen must have been given `overlapping`.
   */
  replace<T extends Text>(text: T, replacement: Replacement<Kind<T>>): Kind<T> {
    const set = this.#setFor(text);
    const choose = this.#chooser(replacement);
    if (typeof replacement !== "function" && !Array.isArray(replacement))
      checkSameKind(replacement, "a replacement", text);
    return replaced(text, 0, text.length, matchesIn(set, Job.Pieces, text), choose) as Kind<T>;
  }

  /** `replace` for a stream of strings or of bytes. It holds back only what may still match. */
  replacer<T extends Text>(replacement: Replacement<T>): TransformStream<Kind<T>, Kind<T>> {
    const choose = this.#chooser(replacement);
    let stream: Stream | undefined;
    // The text from `stream.settled` on, and a last half of a pair, which the stream has not been fed.
    let held: Text | undefined;
    let lead = "";

    const step = (chunk: Text, isLast: boolean, controller: TransformStreamDefaultController<Text>): void => {
      const set = this.#setFor(chunk);
      held ??= slice(chunk, 0, 0);
      checkSameKind(chunk, "a chunk", held);
      stream ??= new Stream(set, Job.Pieces, typeof chunk === "string");
      let fed = chunk;
      if (typeof chunk === "string") {
        const joined = lead + chunk;
        fed = joined.slice(0, isLast ? joined.length : chunkEnd(joined, joined.length));
        lead = joined.slice(fed.length);
      }

      const from = stream.settled;
      stream.feed(set, fed, isLast);
      const text = join([held, fed], held);
      const output = replaced(text, from, stream.settled - from, stream.matches.splice(0), choose);
      held = join([slice(text, stream.settled - from)], text);
      if (output.length > 0) controller.enqueue(output);
    };
    const transformer: Transformer<Text, Text> = {
      transform: (chunk, controller) => step(chunk, false, controller),
      flush(controller) {
        if (held !== undefined) step(slice(held, 0, 0), true, controller);
        stream?.free();
      },
    };
    return new TransformStream(transformer) as TransformStream<Kind<T>, Kind<T>>;
  }

  /** Frees its memory at once, which otherwise happens some time after the object has gone. */
  dispose(): void {
    if (sets.unregister(this)) wasm.set_free(this.#address);
    this.#address = 0;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #set(): number {
    if (this.#address === 0) throw new TypeError("the set has been disposed of");
    return this.#address;
  }

  #setFor(text: Text): number {
    checkText(text, "a text");
    if (!(typeof text === "string" ? this.#takesStrings : this.#takesBytes)) throw mixesStrings();
    return this.#set();
  }

  #chooser(replacement: Replacement<Text>): (match: Match) => unknown {
    if (typeof replacement !== "function" && !Array.isArray(replacement)) {
      checkText(replacement, "a replacement");
      return () => replacement;
    }
    if (Array.isArray(replacement) && replacement.length !== this.size) {
      throw new RangeError("give one replacement, or a list with one for each needle");
    }
    if (this.#isAmbiguous) {
      throw new RangeError(
        "two matches of this set can partly overlap, so say how to replace them. { overlapping: false } replaces the " +
          "first and leaves the rest of the second, as suits renaming. { overlapping: true } replaces both, one after " +
          "the other, and leaves no part of either, as suits masking.",
      );
    }
    return typeof replacement === "function" ? replacement : (match) => replacement[match.index];
  }
}

/** The first `len` units of a text with some pieces replaced. Their offsets count from `from` units before it. */
function replaced(text: Text, from: number, len: number, pieces: Match[], choose: (match: Match) => unknown): Text {
  const parts: Text[] = [];
  let at = 0;
  for (const piece of pieces) {
    const { start, end, index } = piece;
    const replacement = choose(piece);
    checkSameKind(replacement, `the replacement of needle ${index}`, text);
    parts.push(slice(text, at, start - from), replacement);
    at = end - from;
  }
  parts.push(slice(text, at, len));
  return join(parts, text);
}
