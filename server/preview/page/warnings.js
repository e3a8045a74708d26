// The warnings above the mail. They are those of `platen check`, for the context being shown.
"use strict";

/**
 * Sets what a message quotes, or the path that it starts with, in the code font.
 * @param {string} detail
 */
function markQuotations(detail) {
  return detail.split(/((?<=^| )'.*?'(?=[\s,;:?]|$)|^\S+(?= is \w+$))/).map((piece, index) =>
    index % 2 ? element("code", {}, [piece.replace(/^'(.*)'$/, "$1")]) : piece);
}

/**
 * @param {Warning} warning
 * @param {(place: Place) => void} openPlace
 */
function warningRow(warning, openPlace) {
  const place = element("button", { type: "button", title: "Show the source" }, [
    formatPlace({ template: warning.template, line: warning.line }),
  ]);
  place.addEventListener("click", () => openPlace(warning));
  return element("p", {}, [
    place,
    element("span", { class: "detail" }, markQuotations(warning.detail)),
    element("span", { class: "kind" }, [warning.code]),
  ]);
}

/**
 * Those that the API's reply would carry too come first.
 * @param {Rendering | null} rendering
 * @param {(place: Place) => void} openPlace
 */
function showWarnings(rendering, openPlace) {
  const codes = new Set(rendering?.warnings.map((warning) => warning.code));
  /** @param {boolean} inReply */
  const rows = (inReply) =>
    (rendering?.mistakes ?? [])
      .filter((warning) => codes.has(warning.code) === inReply)
      .map((warning) => warningRow(warning, openPlace));
  byId("notices").replaceChildren(...rows(true));
  byId("mistakes").replaceChildren(...rows(false));
}
