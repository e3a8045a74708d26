// Renders cases with npm's handlebars and mustache. Reads a case from each line of standard
// input, and answers each with a line: {"output": ...} or {"error": ...}.
"use strict";

const readline = require("node:readline");
const handlebars = require("handlebars");
const mustache = require("mustache");

function render({ files, template, context }) {
  const partials = {};
  for (const [name, source] of Object.entries(files)) {
    partials[name.replace(/^.*partials\//, "").replace(/\.\w+$/, "")] = source;
  }
  return template.endsWith(".mustache")
    ? mustache.render(files[template], context, partials)
    : handlebars.compile(files[template])(context, { partials });
}

// Handlebars remarks on each name that only a prototype has.
console.error = () => {};

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  let answer;
  try {
    // By way of UTF-8, as a server would send it, so half a surrogate pair becomes U+FFFD.
    answer = { output: Buffer.from(render(JSON.parse(line))).toString() };
  } catch (error) {
    answer = { error: String(error.message) };
  }
  process.stdout.write(JSON.stringify(answer) + "\n");
});
