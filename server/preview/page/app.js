// Ties the page together. The address's fragment holds the selection, as in
// #email=receipt&locale=de&tab=text, and everything else follows from it and the files.
"use strict";

const TABS = ["html", "text", "source", "mime"];
/** The choices that stay as they are when another template is opened. */
const LASTING_CHOICES = ["locale", "tab", "width", "scheme"];
const TYPING_PAUSE_MS = 80;
const RECONNECT_MS = 500;

const editor = typedById("context", HTMLTextAreaElement);
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

const state = {
  /** @type {Catalog} */
  catalog: { entries: [], locales: [], defaultLocale: "" },
  /** Contexts that the user has changed, by contextKey(). @type {Map<string, string>} */
  edits: new Map(),
  /** The files that the entry's own files build on. @type {string[]} */
  dependencies: [],
  /** The latest good rendering of the entry. @type {Rendering | null} */
  rendering: null,
  /** @type {Problem | null} */
  problem: null,
  /** The place of the warning that was clicked. @type {Place} */
  marked: {},
  /** The entry that the last four members belong to. */
  shownKey: "",
  /** Counts the updates, so that a late reply can be told from the newest. */
  updates: 0,
};

// ---- The selection ----

function choices() {
  return new URLSearchParams(location.hash.slice(1));
}

/**
 * @param {string} key
 * @param {string} value
 */
function choose(key, value) {
  const next = choices();
  next.set(key, value);
  history.replaceState(null, "", `#${next}`);
}

/** @param {Entry} entry */
function addressOf(entry) {
  const lasting = [...choices()].filter(([key]) => LASTING_CHOICES.includes(key));
  return `#${new URLSearchParams([[entry.kind, entry.name], ...lasting])}`;
}

function currentEntry() {
  const chosen = choices();
  return state.catalog.entries.find((entry) => chosen.get(entry.kind) === entry.name);
}

/** @param {Entry} entry */
function currentSample(entry) {
  return entry.samples.find((sample) => sample === choices().get("sample")) ?? entry.samples[0];
}

function currentLocale() {
  return choices().get("locale") ?? state.catalog.defaultLocale;
}

function availableTabs() {
  /** @type {Record<string, string | undefined>} */
  const parts = state.rendering ? partsOf(state.rendering) : { html: "" };
  return TABS.filter((tab) => tab === "source" || parts[tab] !== undefined);
}

function currentTab() {
  const available = availableTabs();
  return available.find((tab) => tab === choices().get("tab")) ?? available[0];
}

/**
 * An e-mail and its parts share their samples, and so their edits.
 * @param {Entry} entry
 */
function contextKey(entry) {
  return currentSample(entry) ?? `${entry.kind}:${entry.name}`;
}

// ---- Showing the state ----

function showEntries() {
  showList(state.catalog.entries, currentEntry(), addressOf);
}

/** @param {Entry | undefined} entry */
function showHeading(entry) {
  const kinds = { email: "E-mail", template: "Template", file: "File" };
  document.title = entry ? `${entry.name} – platen` : "platen preview";
  byId("title").textContent = entry?.name ?? "Preview";
  byId("kind").textContent = entry ? kinds[entry.kind] : "";
  byId("subject-row").hidden = entry?.kind !== "email";
  byId("attachment-row").hidden = entry?.kind !== "email";
  byId("copy").hidden = !entry || entry.kind === "file";

  const samples = entry?.samples.map((value) => ({ value, label: sampleLabel(entry, value) }));
  const sample = (entry && currentSample(entry)) ?? "";
  fillSelect("sample", samples?.length ? samples : [{ value: "", label: "none" }], sample);
  const locales = [...new Set([...state.catalog.locales, currentLocale()])];
  fillSelect("locale", locales.map((value) => ({ value, label: value })), currentLocale());

  const isEdited = entry !== undefined && state.edits.has(contextKey(entry));
  const origin = sample ? "from the sample" : "suggested";
  byId("context-origin").textContent = isEdited ? "edited" : entry ? origin : "";
  byId("context-origin").classList.toggle("edited", isEdited);
  byId("reset").hidden = !isEdited;
  editor.disabled = !entry || entry.kind === "file";
}

/** @param {string} text */
function showContext(text) {
  if (editor.value !== text) {
    editor.value = text;
    colourContext(editor.value);
  }
}

function showPanels() {
  const tab = currentTab();
  let panel = state.problem && tab !== "source" ? "problem" : `panel-${tab}`;
  panel = currentEntry() ? panel : "empty";
  for (const each of document.querySelectorAll(".panel")) {
    each.classList.toggle("shown", each.id === panel);
  }
  for (const each of TABS) {
    const button = byId(`tab-${each}`);
    button.hidden = !availableTabs().includes(each);
    button.tabIndex = each === tab ? 0 : -1;
    button.setAttribute("aria-selected", String(each === tab));
  }
  const phone = choices().get("width") === "phone";
  const dark = (choices().get("scheme") ?? (prefersDark.matches ? "dark" : "light")) === "dark";
  for (const [id, pressed] of Object.entries({ phone, desktop: !phone, dark, light: !dark })) {
    byId(id).setAttribute("aria-pressed", String(pressed));
  }
  byId("frame").classList.toggle("phone", phone);
  byId("frame").classList.toggle("dark", dark);
  byId("frame-options").hidden = panel !== "panel-html";
  byId("size").hidden = !state.rendering || state.problem !== null;
}

async function updateSource() {
  const entry = currentEntry();
  if (!entry || currentTab() !== "source") {
    return;
  }
  const blamed = state.rendering?.mistakes.flatMap((warning) => warning.template ?? []) ?? [];
  const own = entry.files.map((file) => file.name);
  const names = [...new Set([...own, ...state.dependencies, ...blamed])];
  const wanted = [choices().get("source"), state.problem?.template, state.rendering?.file];
  const name = wanted.find((each) => each && names.includes(each)) ?? names[0] ?? "";
  fillSelect("source-file", names.map((value) => ({ value, label: value })), name);
  const source = await fetchSource(name);
  if (typedById("source-file", HTMLSelectElement).value === name) {
    showSource(source, [state.problem, state.marked].find((at) => at?.template === name) ?? {});
  }
}

/** @param {Place} place */
async function openPlace(place) {
  state.marked = place;
  choose("source", place.template ?? "");
  choose("tab", "source");
  showPanels();
  await updateSource();
  document.querySelector("#source .faulty")?.scrollIntoView({ block: "center" });
}

/** @param {Rendering | null} rendering */
function showRemarks(rendering) {
  showWarnings(rendering, (place) => openPlace(place).catch(console.warn));
  showAttachments(rendering);
  const isCurrent = rendering?.mistakes.some(
    ({ template, line }) => template === state.marked.template && line === state.marked.line,
  );
  state.marked = isCurrent ? state.marked : {};
}

// ---- Following the files and the context ----

/**
 * @param {Entry} entry
 * @param {Record<string, string>} members
 */
function requestBody(entry, members) {
  const hasFiles = entry.kind === "email" && attachedFiles.length > 0;
  const request = { template: entry.name, locale: currentLocale(), ...members };
  return envelopeText(hasFiles ? { ...request, attachments: attachedFiles } : request, editor.value);
}

/**
 * Gives null while the context is not valid JSON.
 * @param {Entry} entry
 */
async function fetchOutcome(entry) {
  const fault = contextFault(editor.value);
  byId("context-error").textContent = fault;
  editor.setAttribute("aria-invalid", String(fault !== ""));
  const fileProblem = entry.kind === "file" && entry.files[0]?.error;
  if (fileProblem) {
    return { problem: fileProblem };
  }
  const kind = entry.kind === "email" ? "email" : "render";
  return fault ? null : fetchRendering(requestBody(entry, { kind }));
}

/**
 * @param {Entry} entry
 * @param {() => boolean} isNewest
 */
async function updateOutput(entry, isNewest) {
  const outcome = await fetchOutcome(entry);
  const problem = outcome && "problem" in outcome ? outcome.problem : null;
  const source = problem?.template ? await fetchSource(problem.template) : "";
  if (!isNewest()) {
    return;
  }
  const key = `${entry.kind}:${entry.name}`;
  if (state.shownKey !== key) {
    Object.assign(state, { shownKey: key, rendering: null, problem: null });
    byId("subject").textContent = "";
    showHtml("", false);
  }
  if (outcome && "rendering" in outcome) {
    showRendering(outcome.rendering, state.rendering !== null);
    Object.assign(state, { rendering: outcome.rendering, problem: null });
  } else if (problem) {
    showProblem(problem, source);
    state.problem = problem;
  }
  showRemarks(state.problem ? null : state.rendering);
  showPanels();
  await updateSource();
}

/**
 * @param {Entry} entry
 * @param {() => boolean} isNewest
 */
async function updateContext(entry, isNewest) {
  const sample = currentSample(entry);
  const templates = entry.files.filter((file) => file.kind === "template");
  const { globals } = state.catalog;
  const [sampleText, globalsText, descriptions] = await Promise.all([
    sample && fetchSource(sample),
    globals && !sample ? fetchSource(globals) : "",
    Promise.all(templates.map((file) => fetchDescription(file.name))),
  ]);
  if (!isNewest()) {
    return;
  }
  state.dependencies = descriptions.flatMap((description) => description.dependencies ?? []);
  const edited = state.edits.get(contextKey(entry));
  showContext(edited ?? indentContext(sampleText ?? suggestContext(descriptions, globalsText)));
}

/** @param {(typeof updateOutput)[]} steps */
async function runUpdate(...steps) {
  const number = ++state.updates;
  const isNewest = () => number === state.updates;
  const entry = currentEntry();
  showHeading(entry);
  if (!entry) {
    showNothing();
    return;
  }
  try {
    for (const step of steps) {
      if (isNewest()) {
        await step(entry, isNewest);
      }
    }
  } catch (error) {
    // If the server is away, followFiles() updates the page once it is back.
    console.warn(error);
  }
}

function showNothing() {
  const wanted = choices().get("email") ?? choices().get("template");
  byId("empty-message").textContent = wanted
    ? `There is no "${wanted}" in the template directory. It will show as soon as it is saved.`
    : "Save a template in the template directory and it will show here.";
  Object.assign(state, { shownKey: "", rendering: null, problem: null });
  showContext("");
  showRemarks(null);
  showPanels();
}

function updateAll() {
  const { entries } = state.catalog;
  const first = entries.find((entry) => entry.kind !== "file") ?? entries[0];
  if (first && !currentEntry() && !choices().has("email") && !choices().has("template")) {
    history.replaceState(null, "", addressOf(first));
  }
  showEntries();
  runUpdate(updateContext, updateOutput);
}

/** @param {boolean} connected */
function showConnection(connected) {
  byId("live").textContent = connected ? "Live" : "Reconnecting";
  byId("live").classList.toggle("connected", connected);
}

/** A browser allows few connections to one server, so a hidden tab gives up its own. */
async function followFiles() {
  let generation = 0;
  for (;;) {
    if (document.hidden && generation > 0) {
      await new Promise((resolve) => (document.onvisibilitychange = resolve));
    }
    const hiding = new AbortController();
    document.onvisibilitychange = () => hiding.abort();
    try {
      const listing = await fetchListing(generation, hiding.signal);
      showConnection(true);
      if (listing.generation !== generation) {
        generation = listing.generation;
        state.catalog = buildCatalog(listing);
        updateAll();
      } else {
        // A server that is shutting down answers at once.
        await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      }
    } catch {
      // A restarted server counts its generations anew.
      generation = 0;
      if (!hiding.signal.aborted) {
        showConnection(false);
        await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
      }
    }
  }
}

// ---- Events ----

/**
 * For the choices that need no new rendering.
 * @param {string} key
 * @param {string} value
 */
function chooseView(key, value) {
  choose(key, value);
  showEntries();
  showPanels();
  updateSource().catch(console.warn);
}

/** @param {KeyboardEvent} event */
function moveAmongTabs(event) {
  const tabs = availableTabs();
  const index = tabs.indexOf(currentTab() ?? "");
  const next = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) {
    event.preventDefault();
    const button = byId(`tab-${tabs.at(next % tabs.length)}`);
    button.click();
    button.focus();
  }
}

async function copyAsCurl() {
  const entry = currentEntry();
  if (!entry) {
    return;
  }
  const isEmail = entry.kind === "email";
  const body = requestBody(entry, isEmail && currentTab() === "mime" ? { format: "mime" } : {});
  const copied = await copyToClipboard(curlCommand(isEmail ? "v1/email" : "v1/render", body));
  byId("copy").textContent = copied ? "Copied" : "Cannot copy";
  setTimeout(() => (byId("copy").textContent = "Copy as curl"), 1500);
}

function listenToEditor() {
  let timer = 0;
  editor.addEventListener("input", () => {
    colourContext(editor.value);
    const entry = currentEntry();
    if (entry) {
      state.edits.set(contextKey(entry), editor.value);
      clearTimeout(timer);
      timer = setTimeout(() => runUpdate(updateOutput), TYPING_PAUSE_MS);
    }
  });
  byId("reset").addEventListener("click", () => {
    const entry = currentEntry();
    state.edits.delete(entry ? contextKey(entry) : "");
    editor.focus();
    updateAll();
  });
}

function listenToAttachments() {
  const chooser = typedById("chooser", HTMLInputElement);
  byId("attach").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    await attachFiles([...(chooser.files ?? [])]).catch(console.warn);
    chooser.value = "";
    runUpdate(updateOutput);
  });
  byId("detach").addEventListener("click", () => {
    attachedFiles.length = 0;
    runUpdate(updateOutput);
  });
  byId("download").addEventListener("click", () => {
    saveFile(`${currentEntry()?.name.split("/").pop()}.eml`, state.rendering?.mime ?? "");
  });
}

function listenToControls() {
  for (const id of ["sample", "locale"]) {
    const select = typedById(id, HTMLSelectElement);
    select.addEventListener("change", () => {
      choose(id, select.value);
      updateAll();
    });
  }
  const sourceFile = typedById("source-file", HTMLSelectElement);
  sourceFile.addEventListener("change", () => chooseView("source", sourceFile.value));
  const buttons = { tab: TABS, width: ["desktop", "phone"], scheme: ["light", "dark"] };
  for (const [key, values] of Object.entries(buttons)) {
    for (const value of values) {
      const button = byId(key === "tab" ? `tab-${value}` : value);
      button.addEventListener("click", () => chooseView(key, value));
    }
  }
  byId("tabs").addEventListener("keydown", moveAmongTabs);
  byId("copy").addEventListener("click", copyAsCurl);
  byId("search").addEventListener("input", showEntries);
  byId("search").addEventListener("keydown", moveInList);
  byId("list").addEventListener("keydown", moveInList);
  document.addEventListener("keydown", focusSearchOnSlash);
  prefersDark.addEventListener("change", showPanels);
  window.addEventListener("hashchange", updateAll);
}

listenToEditor();
listenToAttachments();
listenToControls();
followFiles();
