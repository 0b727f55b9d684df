// Reads [{rule, when, value, message}] and prints whether commitlint passes each, all in one process.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const tools = process.argv[2];
const require = createRequire(`${tools}/`);
const tool = async (name) => (await import(pathToFileURL(require.resolve(`@commitlint/${name}`)))).default;
const [lint, load, rules] = await Promise.all(["lint", "load", "rules"].map(tool));
const { parserPreset } = await load({ extends: ["@commitlint/config-conventional"] }, { cwd: tools });

const passes = [];
for (const { rule, when, value, message } of JSON.parse(readFileSync(0, "utf8"))) {
  const setting = value === null ? [2, when] : [2, when, value];
  passes.push((await lint(message, { [rule]: setting }, { parserOpts: parserPreset.parserOpts })).valid);
}
console.log(JSON.stringify({ rules: Object.keys(rules), passes }));
