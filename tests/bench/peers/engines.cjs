// Times a JavaScript engine from JSON text to output:
//
//     node engines.cjs handlebars|liquid|mjml TEMPLATE CONTEXT
//
// It first prints the output as a JSON string. Then, for each number of seconds that it reads, it
// renders for that long and prints the microseconds that one round took.
const fs = require("node:fs");
const path = require("node:path");
const { performance } = require("node:perf_hooks");
const readline = require("node:readline");

const [engine, file, contextFile] = process.argv.slice(2);
const directory = path.dirname(file);
const title = (text) => text.replace(/(^|\s)\S/g, (start) => start.toUpperCase());

function handlebars() {
  const Handlebars = require("handlebars");
  const precompiled = (name) => {
    const code = Handlebars.precompile(fs.readFileSync(name, "utf8"));
    return Handlebars.template(new Function(`return ${code}`)());
  };
  Handlebars.registerHelper({
    default: (value, fallback) => value ?? fallback,
    join: (items, separator) => items.join(separator),
    lower: (text) => text.toLowerCase(),
    odd: (number) => number % 2 === 1,
    title,
    upper: (text) => text.toUpperCase(),
  });
  for (const name of fs.readdirSync(directory)) {
    Handlebars.registerPartial(name.split(".")[0], precompiled(path.join(directory, name)));
  }
  return precompiled(file);
}

function liquid() {
  const { Liquid } = require("liquidjs");
  const options = { root: directory, extname: ".html.liquid", cache: true, outputEscape: "escape" };
  const environment = new Liquid(options);
  environment.registerFilter("title", title);
  const template = environment.parseFileSync(path.basename(file));
  // A partial sees only its arguments and the globals.
  return (context) => environment.renderSync(template, context, { globals: context });
}

function mjml() {
  const compile = require("mjml");
  const template = handlebars();
  return (context) => compile(template(context)).html;
}

const render = { handlebars, liquid, mjml }[engine]();
const json = fs.readFileSync(contextFile, "utf8");

function microsecondsPerRound(seconds) {
  const start = performance.now();
  let rounds = 0;
  do {
    render(JSON.parse(json));
    rounds++;
  } while (performance.now() - start < seconds * 1e3);
  return ((performance.now() - start) * 1e3) / rounds;
}

process.stdout.write(`${JSON.stringify(render(JSON.parse(json)))}\n`);
readline.createInterface({ input: process.stdin }).on("line", (seconds) => {
  process.stdout.write(`${microsecondsPerRound(Number(seconds))}\n`);
});
