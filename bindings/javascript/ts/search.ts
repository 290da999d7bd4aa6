// Feeds texts to a set, a chunk at a time.

import { chunkEnd, slice } from "./texts.js";
import { CHUNK, checked, Job, type Match, outputAt, send, takeMatches, type Text, wasm } from "./wasm.js";

const streams = new FinalizationRegistry<number>((stream) => wasm.stream_free(stream));

/** A search that goes on from one text to the next. */
export class Stream {
  /** The matches that have not been taken, and how many there have been. */
  matches: Match[] = [];
  count = 0;
  /** For pieces, the offset up to which the text is settled. */
  settled = 0;
  readonly #job: Job;
  #address: number;

  constructor(set: number, job: Job, isString: boolean) {
    this.#job = job;
    this.#address = checked(wasm.stream_new(set, job, isString));
    streams.register(this, this.#address, this);
  }

  /** Unless it is the last, the text must not end inside a pair. */
  feed(set: number, text: Text, isLast: boolean): void {
    let at = 0;
    do {
      const end = at + CHUNK < text.length ? chunkEnd(text, at + CHUNK) : text.length;
      const len = send(slice(text, at, end));
      const count = checked(wasm.stream_feed(this.#address, set, len, isLast && end === text.length));
      this.count += count;
      if (this.#job !== Job.Count) takeMatches(count, this.matches);
      if (this.#job === Job.Pieces) this.settled = outputAt(3 * count);
      at = end;
    } while (at < text.length && !(this.#job === Job.First && this.count > 0));
  }

  free(): void {
    if (streams.unregister(this)) wasm.stream_free(this.#address);
  }
}

function searchLong(set: number, job: Job, text: Text): Stream {
  const stream = new Stream(set, job, typeof text === "string");
  try {
    stream.feed(set, text, true);
    return stream;
  } finally {
    stream.free();
  }
}

function searchShort(set: number, job: Job, text: Text): number {
  const len = send(text);
  return checked(wasm.search(set, job, len !== text.length, len));
}

export function countIn(set: number, job: Job, text: Text): number {
  return text.length > CHUNK ? searchLong(set, job, text).count : searchShort(set, job, text);
}

export function matchesIn(set: number, job: Job, text: Text): Match[] {
  return text.length > CHUNK ? searchLong(set, job, text).matches : takeMatches(searchShort(set, job, text), []);
}
