// Contexts: suggesting, laying out and sending one.
"use strict";

/**
 * @typedef {{type?: string | string[], properties?: Record<string, Schema>, items?: Schema,
 *   additionalProperties?: Schema | boolean, anyOf?: Schema[], default?: unknown}} Schema
 */

const MAX_DECORATED_CONTEXT = 30000;

/** A schema seldom knows more of a value than its name. @type {[RegExp, unknown][]} */
const GUESSES = [
  [/(^|_)(url|link|href)$/i, "https://example.com/"],
  [/(^|_)e?mail$/i, "ada@example.com"],
  [/(^|_)(date|time|at|on)$/i, "2030-01-31T09:30:00Z"],
  [/(^|_)currency$/i, "EUR"],
  [/(^|_)(count|quantity|qty|days|hours|minutes|percent|rate|age|score)$/i, 2],
  [/(^|_)(amount|price|(sub)?total|tax|cost|fee|balance|sum)$/i, 19.99],
  [/^(is|has)_/i, true],
];

/**
 * @param {Schema} schema
 * @param {string} key
 * @returns {unknown}
 */
function suggestValue(schema, key) {
  const types = [schema.type ?? []].flat();
  if (schema.default !== undefined) {
    return schema.default;
  }
  if (schema.anyOf?.[0]) {
    return suggestValue(schema.anyOf[0], key);
  }
  if (schema.properties) {
    const members = Object.entries(schema.properties);
    return Object.fromEntries(members.map(([name, member]) => [name, suggestValue(member, name)]));
  }
  if (schema.items || types[0] === "array") {
    return [1, 2].map(() => suggestValue(schema.items ?? {}, key));
  }
  if (types[0] === "object") {
    const member = schema.additionalProperties;
    return typeof member === "object" ? { key: suggestValue(member, key) } : {};
  }
  const guess = GUESSES.find(([pattern]) => pattern.test(key))?.[1];
  if (types[0] === "number" || types[0] === "integer") {
    return typeof guess === "number" && types[0] === "number" ? guess : 2;
  }
  return types[0] === "boolean" ? true : (guess ?? key);
}

/**
 * Serves all the parts of an e-mail. Where they disagree, the first wins.
 * @param {unknown} first
 * @param {unknown} second
 * @returns {unknown}
 */
function mergeValues(first, second) {
  /**
   * @param {unknown} value
   * @returns {value is Record<string, unknown>}
   */
  const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  if (!isObject(first) || !isObject(second)) {
    return first ?? second;
  }
  const merged = new Map(Object.entries(first));
  for (const [key, value] of Object.entries(second)) {
    merged.set(key, mergeValues(merged.get(key), value));
  }
  return Object.fromEntries(merged);
}

/**
 * Leaves out the globals, whose real values a suggested one would hide.
 * @param {Description[]} descriptions
 * @param {string} globalsText
 */
function suggestContext(descriptions, globalsText) {
  const values = descriptions.map(({ schema }) => suggestValue({ properties: {}, ...schema }, ""));
  const globals = contextFault(globalsText) ? {} : JSON.parse(globalsText.trim() || "{}");
  const members = Object.entries(Object(values.reduce(mergeValues, {})));
  return JSON.stringify(Object.fromEntries(members.filter(([k]) => !Object.hasOwn(globals, k))));
}

/**
 * Returns what is wrong with a context's text, or "".
 * @param {string} text
 */
function contextFault(text) {
  try {
    const value = JSON.parse(text.trim() || "{}");
    return typeof value === "object" && value !== null ? "" : "The context must be an object.";
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/**
 * Puts each member on a line of its own, and leaves numbers and strings as they are spelt.
 * @param {string} text
 */
function indentContext(text) {
  if (contextFault(text) || text.length > MAX_DECORATED_CONTEXT) {
    return text;
  }
  let depth = 0;
  const newLine = () => `\n${"  ".repeat(depth)}`;
  const tokens = text.replace(/("(?:[^"\\]|\\.)*")|\s+/g, "$1");
  return tokens.replace(/"(?:[^"\\]|\\.)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token === "{" || token === "[" || token === ",") {
      depth += token === "," ? 0 : 1;
      return token + newLine();
    }
    if (token === "}" || token === "]") {
      depth--;
      return newLine() + token;
    }
    return token === ":" ? ": " : token;
  });
}

/** @param {string} text */
function colourContext(text) {
  const token = /("(?:[^"\\\n]|\\.)*"?|[{}[\],:]+)/;
  const pieces = text.length > MAX_DECORATED_CONTEXT ? [text] : text.split(token);
  const coloured = pieces.map((piece, index) => {
    const isKey = pieces[index + 2]?.startsWith(":");
    const tokenKind = piece.startsWith('"') ? (isKey ? "key" : "") : "punctuation";
    return element("span", { class: index % 2 ? tokenKind : "literal" }, [piece]);
  });
  // A text area shows an empty last line, which a <pre> drops.
  byId("context-colours").replaceChildren(element("span", {}, [...coloured, "\n"]));
}

/**
 * The context goes in as it was typed: parsing it would turn 1.0 into 1 and round long integers.
 * @param {Record<string, unknown>} members
 * @param {string} context
 */
function envelopeText(members, context) {
  return `${JSON.stringify(members).slice(0, -1)},"context":${context.trim() || "{}"}}`;
}

/** @param {string} text */
function quoteForShell(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The token stays out of the clipboard.
 * @param {string} path
 * @param {string} body
 */
function curlCommand(path, body) {
  return [
    `curl ${quoteForShell(new URL(path, location.href).href)}`,
    ...(savedToken() ? ['-H "Authorization: Bearer $PLATEN_TOKEN"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-binary ${quoteForShell(body)}`,
  ].join(" \\\n  ");
}
