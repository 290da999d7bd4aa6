// Builds dist/: the WebAssembly module as text, the TypeScript around it, and the licences.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const cargo = [
  "build",
  "--locked",
  "--profile=javascript",
  "--target=wasm32-unknown-unknown",
  "--message-format=json-render-diagnostics",
];
const messages = execFileSync("cargo", cargo, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const files = messages
  .trim()
  .split("\n")
  .flatMap((line) => JSON.parse(line).filenames ?? []);
const module = readFileSync(files.find((name) => name.endsWith(".wasm")));

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync("dist/module.js", `export const base64 = "${module.toString("base64")}";\n`);
for (const name of ["LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-NOTICES"])
  copyFileSync(`../../${name}`, `dist/${name}`);
