// The panels that show a rendering, a file's source or a problem.
"use strict";

const LINES_AROUND_FAULT = 4;
const MAX_SOURCE_LINES = 10000;
const TAG = /(\{\{.*?(?:\}\}|$)|\{%.*?(?:%\}|$)|\{#.*?(?:#\}|$))/;
/** @type {Record<string, string>} */
const TAG_CLASSES = { "{{": "expression", "{%": "statement", "{#": "comment" };

/** @type {string | null} */
let htmlInFrame = null;

/**
 * A link must not navigate the frame, which could then no longer be written to.
 * @param {MouseEvent} event
 */
function openLinkInNewTab(event) {
  const address = /** @type {Element} */ (event.target).closest("[href]")?.getAttribute("href");
  event.preventDefault();
  if (address && /^(https?|mailto):/i.test(address)) {
    window.open(address, "_blank", "noopener,noreferrer");
  }
}

/**
 * The frame shares this page's origin so that its scroll position can be kept. That is
 * safe because its sandbox runs no script.
 * @param {string} html
 * @param {boolean} keepScroll
 */
function showHtml(html, keepScroll) {
  if (html === htmlInFrame && keepScroll) {
    return;
  }
  htmlInFrame = html;
  if (!typedById("frame", HTMLIFrameElement).contentDocument) {
    byId("frame").replaceWith(byId("frame").cloneNode());
  }
  const frame = typedById("frame", HTMLIFrameElement);
  const inner = /** @type {Window} */ (frame.contentWindow);
  const [x, y] = keepScroll ? [inner.scrollX, inner.scrollY] : [0, 0];
  const restoreScroll = () => inner.scrollTo({ left: x, top: y, behavior: "instant" });

  frame.onload = null;
  inner.document.open();
  inner.document.write(html);
  inner.document.close();
  inner.document.documentElement?.style.setProperty("scrollbar-width", "thin");
  inner.document.addEventListener("click", openLinkInNewTab);
  inner.document.addEventListener("keydown", focusSearchOnSlash);
  restoreScroll();
  if (inner.scrollY < y) {
    // Until its images arrive, the document may be too short.
    frame.onload = restoreScroll;
  }
}

/** @param {string} text */
function byteLength(text) {
  return new TextEncoder().encode(text).length;
}

/** @param {number} bytes */
function formatSize(bytes) {
  return bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} KB`;
}

/**
 * What each tab shows. A tab that has nothing is left out.
 * @param {Rendering} rendering
 */
function partsOf(rendering) {
  const isHtml = rendering.content_type.startsWith("text/html");
  return {
    html: rendering.html ?? (isHtml ? rendering.output : undefined),
    text: rendering.text ?? rendering.output,
    mime: rendering.mime,
  };
}

/**
 * @param {Rendering} rendering
 * @param {boolean} keepScroll
 */
function showRendering(rendering, keepScroll) {
  const parts = partsOf(rendering);
  byId("subject").textContent = rendering.subject ?? "";
  byId("size").textContent = formatSize(byteLength(parts.html ?? parts.text ?? ""));
  byId("text").textContent = parts.text ?? "";
  byId("mime").textContent = parts.mime ?? "";
  showHtml(htmlWithImages(rendering.embedded ?? rendering) ?? parts.html ?? "", keepScroll);
  const page = typedById("frame", HTMLIFrameElement).contentDocument;
  if (page && rendering.output !== undefined) {
    loadRelativeImages(page, rendering.file).catch(console.warn);
  }
  if (!keepScroll) {
    byId("panel-text").scrollTo(0, 0);
    byId("panel-mime").scrollTo(0, 0);
  }
}

/** @param {string} line */
function highlightTags(line) {
  return line.split(TAG).map((piece, index) => {
    const kind = index % 2 ? TAG_CLASSES[piece.slice(0, 2)] : undefined;
    return kind ? element("span", { class: kind }, [piece]) : piece;
  });
}

/**
 * @param {string} line
 * @param {number} column in characters, from 1
 */
function markColumn(line, column) {
  const characters = [...line];
  const rest = characters.slice(column - 1).join("");
  const word = /^[\p{L}\p{N}_]+|^./su.exec(rest)?.[0] ?? " ";
  return [
    characters.slice(0, column - 1).join(""),
    element("mark", {}, [word]),
    rest.slice(word.length),
  ];
}

/**
 * @param {string} source
 * @param {number} first the first and last line to show, from 1
 * @param {number} last
 * @param {Place} fault
 */
function sourceLines(source, first, last, fault) {
  const lines = source.split(/\r\n|\n|\r/).slice(first - 1, last);
  return lines.map((line, index) => {
    const number = first + index;
    const isFaulty = number === fault.line;
    const pieces = isFaulty && fault.column ? markColumn(line, fault.column) : highlightTags(line);
    const attributes = { class: isFaulty ? "line faulty" : "line", "data-number": String(number) };
    return element("div", attributes, pieces);
  });
}

/**
 * @param {string} source
 * @param {Place} fault
 */
function showSource(source, fault) {
  const lines = sourceLines(source.replace(/\n$/, ""), 1, MAX_SOURCE_LINES + 1, fault);
  lines[MAX_SOURCE_LINES]?.replaceChildren("(The rest of the file is not shown.)");
  byId("source").replaceChildren(...lines);
}

/** @param {Place} place */
function formatPlace({ template, line, column }) {
  return [template, line, column].filter(Boolean).join(":");
}

/**
 * @param {Problem} problem
 * @param {string} source of the file that the problem names
 */
function showProblem(problem, source) {
  const card = element("div", { class: "card" }, [
    element("h2", {}, [problem.title]),
    element("p", { class: "detail" }, [problem.detail]),
  ]);
  if (problem.template) {
    card.append(element("p", { class: "place" }, [formatPlace(problem)]));
  }
  if (source && problem.line) {
    const first = Math.max(1, problem.line - LINES_AROUND_FAULT);
    const lines = sourceLines(source, first, problem.line + LINES_AROUND_FAULT, problem);
    card.append(element("div", { class: "code" }, lines));
  }
  for (const caller of problem.trace ?? []) {
    card.append(element("p", { class: "place" }, [`from ${formatPlace(caller)}`]));
  }
  byId("problem").replaceChildren(card);
}
