"""Compares platen's HTML for MJML documents with that of npm's mjml, in headless Chromium.

Every element must have the same box, within 2 px, and the same text, link, colors and font, on a
wide and on a narrow screen. For a long run on random documents, or one on files of your own:

    /usr/bin/python3 tests/e2e/mjml_comparison.py --seed word --count 500
    /usr/bin/python3 tests/e2e/mjml_comparison.py mails/*.mjml
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from browser import chromium
from harness import NODE_MODULES, PATIENCE, Daemon, environment, write_files
from mjml_random import random_document

WIDTHS = [800, 375]
BATCH = 20

COMPILE = """
const mjml = require("mjml");
const documents = JSON.parse(require("fs").readFileSync(0, "utf8"));
const compiled = documents.map((text) => mjml(text, { filePath: process.argv[1] }));
console.log(JSON.stringify(compiled.map(({ html, errors }) => ({ html, errors: errors.length }))));
"""

# Frames inherit the policy, so nothing is loaded but images that a document holds itself.
PAGE = (
    "data:text/html,<meta http-equiv=Content-Security-Policy "
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\"><body>"
)

COMPARE = """
const [pairs, widths, done] = arguments;
const STYLES = [
  "display", "visibility", "color", "background-color", "background-image", "background-size",
  "background-position", "background-repeat", "font-family", "font-size", "font-weight",
  "font-style", "letter-spacing", "line-height", "text-align", "text-decoration-line",
  "text-transform", "border-top", "border-right", "border-bottom", "border-left", "border-radius",
];
const ATTRIBUTES = ["href", "src", "alt", "title", "rel", "data-id"];
const load = (html) => new Promise((resolve) => {
  const frame = document.createElement("iframe");
  frame.style = `width: ${widths[0]}px; height: 300px; display: block`;
  frame.scrolling = "no";
  frame.onload = () => resolve(frame);
  frame.srcdoc = html;
  document.body.append(frame);
});
const elementsOf = (frame) => [...frame.contentDocument.querySelectorAll("body, body *")];
const facts = (element) => {
  const style = element.ownerDocument.defaultView.getComputedStyle(element);
  const texts = [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
  return [
    ["tag", element.tagName],
    ["text", texts.map((node) => node.data).join(" ").replace(/[ \\n\\t]+/g, " ").trim()],
    ...ATTRIBUTES.map((name) => [name, element.getAttribute(name) ?? ""]),
    ...STYLES.map((name) => [name, style.getPropertyValue(name)]),
  ];
};
const differ = (ours, theirs) => {
  const [mine, wanted] = [facts(ours), facts(theirs)];
  const index = mine.findIndex(([, value], i) => value !== wanted[i][1]);
  if (index >= 0) return `${mine[index][0]} is ${mine[index][1]}, not ${wanted[index][1]}`;
};
const moved = (sides) => (ours, theirs) => {
  const [mine, wanted] = [ours.getBoundingClientRect(), theirs.getBoundingClientRect()];
  const side = sides.find((name) => Math.abs(mine[name] - wanted[name]) > 2);
  if (side) return `${side} is ${mine[side]}, not ${wanted[side]}`;
};
// In this order, the first difference is the nearest to its cause.
const TESTS = [differ, moved(["x", "width"]), moved(["y"]), moved(["height"])];
const firstDifference = (frames) => {
  const [ours, theirs] = frames.map(elementsOf);
  for (const test of TESTS) {
    for (let i = 0; i < Math.min(ours.length, theirs.length); i++) {
      const found = test(ours[i], theirs[i]);
      const tags = () => [ours, theirs].map((all) => all[i].cloneNode().outerHTML.slice(0, 400));
      if (found) return [found, ...tags()].join("\\n  ");
    }
    if (ours.length !== theirs.length) return `${ours.length} elements, not ${theirs.length}`;
  }
};
// After the first look, every menu and accordion is opened and each carousel moves on.
const operate = (frame) => {
  for (const input of frame.contentDocument.querySelectorAll("input")) input.checked = true;
};
(async () => {
  const results = [];
  for (const pair of pairs) {
    const frames = await Promise.all(pair.map(load));
    const states = frames[0].contentDocument.querySelector("input") ? ["", ", operated"] : [""];
    let result = null;
    for (const state of states) {
      if (state) frames.forEach(operate);
      for (const width of widths) {
        for (const frame of frames) frame.style.width = `${width}px`;
        const found = result ? null : firstDifference(frames);
        result ??= found ? `at ${width} px${state}: ${found}` : null;
      }
    }
    results.push(result);
    for (const frame of frames) frame.remove();
  }
  return results;
})().then(done, (error) => done(pairs.map(() => String(error))));
"""


def compile_with_mjml(documents: list[str], directory: Path) -> list[dict[str, Any]]:
    """The `html` and the number of `errors` of each."""
    result = subprocess.run(
        ["node", "-e", COMPILE, str(directory)], input=json.dumps(documents), text=True,
        stdout=subprocess.PIPE, check=True, timeout=PATIENCE + len(documents),
        env=environment({"NODE_PATH": str(NODE_MODULES)}),
    )
    compiled: list[dict[str, Any]] = json.loads(result.stdout)
    return compiled


def compile_with_platen(documents: list[str], directory: Path) -> list[dict[str, Any]]:
    """The e-mail of each, with its warnings. No template tag is run."""
    raw = {f"{i}.mjml": "{% raw %}" + text + "{% endraw %}" for i, text in enumerate(documents)}
    write_files(directory, raw)
    daemon = Daemon(directory, directory.parent / "mjml.log")
    try:
        replies = [
            daemon.post("/v1/email", {"template": str(i), "warnings": True})
            for i in range(len(documents))
        ]
    finally:
        daemon.stop()
    assert all(reply.status == 200 for reply in replies), [r for r in replies if r.status != 200]
    return [reply.json() for reply in replies]


def differences(driver: Any, ours: list[str], theirs: list[str]) -> list[str | None]:
    """For each pair of pages, the first thing that differs, or None."""
    driver.get(PAGE)
    pairs = list(zip(ours, theirs, strict=True))
    found: list[str | None] = []
    for start in range(0, len(pairs), BATCH):
        found += driver.execute_async_script(COMPARE, pairs[start:start + BATCH], WIDTHS)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", default="long")
    parser.add_argument("--count", type=int, default=300)
    options = parser.parse_args()
    documents = {str(path): path.read_text() for path in options.files} or {
        f"{options.seed} {i}": random_document(f"{options.seed} {i}") for i in range(options.count)
    }
    texts = list(documents.values())
    with tempfile.TemporaryDirectory() as scratch, chromium() as driver:
        directory = Path(scratch) / "templates"
        ours = [email["html"] for email in compile_with_platen(texts, directory)]
        theirs = [result["html"] for result in compile_with_mjml(texts, directory)]
        found = differences(driver, ours, theirs)
    for name, difference in zip(documents, found):
        if difference:
            print(f"{name}: {difference}")
    share = sum(map(len, ours)) / sum(map(len, theirs))
    print(f"{found.count(None)} of {len(found)} look the same; the HTML is {share:.0%} of mjml's")
    return int(any(found))


if __name__ == "__main__":
    sys.exit(main())
