// Times the package beside RegExp and two Aho-Corasick packages, and prints CSV. Each lists the matches that it finds.
//
//     usage: node bench.mjs TEXT_FILE WORDS_FILE

import { readFileSync } from "node:fs";
import AhoCorasick from "ahocorasick";
import ModernAhoCorasick from "modern-ahocorasick";
import { Multi } from "kmpx";

const [textPath, wordsPath] = process.argv.slice(2);
const text = readFileSync(textPath, "utf8").slice(0, 1 << 20);
const lines = text.split("\n");
const words = readFileSync(wordsPath, "utf8")
  .split("\n")
  .filter((word) => /^\p{L}{5,}$/u.test(word));
/** A RegExp of more words than this takes too long to time. */
const MOST_ALTERNATIVES = 10_000;

const engines = {
  kmpx(needles) {
    const multi = new Multi(needles);
    return (haystack) => multi.findAll(haystack).length;
  },
  RegExp(needles) {
    const regExp = new RegExp(needles.join("|"), "g");
    return needles.length > MOST_ALTERNATIVES ? undefined : (haystack) => [...haystack.matchAll(regExp)].length;
  },
  ahocorasick(needles) {
    const automaton = new AhoCorasick(needles);
    return (haystack) => automaton.search(haystack).length;
  },
  "modern-ahocorasick"(needles) {
    const automaton = new ModernAhoCorasick(needles);
    return (haystack) => automaton.search(haystack).length;
  },
};

function megabytesPerSecond(search, haystacks) {
  let best = Infinity;
  for (let round = 0, end = performance.now() + 500; round < 2 || performance.now() < end; round++) {
    const start = performance.now();
    for (const haystack of haystacks) search(haystack);
    best = Math.min(best, performance.now() - start);
  }
  return text.length / best / 1000;
}

const names = Object.keys(engines);
console.log(["MB/s", ...names, "kmpx over the best peer"].join());
for (const count of [10, 1000, 10_000, 60_000]) {
  const needles = Array.from({ length: count }, (_, index) => words[Math.floor((index * words.length) / count)]);
  const searches = names.map((name) => engines[name](needles));
  for (const [shape, haystacks] of Object.entries({ "a whole text": [text], "each line": lines })) {
    const speeds = searches.map((search) => (search ? megabytesPerSecond(search, haystacks) : 0));
    const cells = speeds.map((speed) => (speed ? Number(speed.toPrecision(2)) : ""));
    const ratio = (speeds[0] / Math.max(...speeds.slice(1))).toFixed(1);
    console.log([`"${count.toLocaleString("en")} words, ${shape}"`, ...cells, `${ratio}x`].join());
  }
}
