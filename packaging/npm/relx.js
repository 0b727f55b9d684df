#!/usr/bin/env node
// @ts-check
// Starts the native binary from this system's package. Git hooks start that binary themselves, without Node.
"use strict";

const { spawn } = require("node:child_process");

/** @type {string} */
const system = `${process.platform}-${process.arch}`;

/** @type {NodeJS.Signals[]} */
const forwarded = ["SIGINT", "SIGTERM", "SIGHUP"];

/**
 * @param {string} cause
 * @param {string} remedy
 * @returns {never}
 */
function fail(cause, remedy) {
  console.error(`error: ${cause}\n  = help: ${remedy}`);
  process.exit(2);
}

/** @returns {string} */
function findBinary() {
  const file = process.platform === "win32" ? "relx.exe" : "relx";
  try {
    return require.resolve(`relx-${system}/bin/${file}`);
  } catch {
    return fail(
      `the package relx-${system}, which holds relx's binary, is not installed`,
      "install again without `--omit=optional`; if there is no such package, build relx with cargo",
    );
  }
}

const child = spawn(findBinary(), process.argv.slice(2), { stdio: "inherit" });

// Staying alive until relx ends lets an interrupted release roll back before the shell moves on.
for (const signal of forwarded) {
  process.on(signal, () => child.kill(signal));
}

child.on("error", (error) => fail(`cannot start relx: ${error.message}`, "build relx for this system with cargo"));

child.on("exit", (code, signal) => {
  if (signal) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
  process.exitCode = code ?? 2;
});
