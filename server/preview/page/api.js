// Talking to the server. Every address is relative, so the page works under a path prefix.
"use strict";

/**
 * @typedef {{template?: string, line?: number, column?: number}} Place
 * @typedef {Place & {title: string, detail: string, trace?: Place[]}} Problem
 * @typedef {{name: string, kind: string, status: string, error: Problem | null}} ServedFile
 * @typedef {{samples: string[], locales: string[]}} Outline
 * @typedef {{generation: number, locale: string, files: ServedFile[], catalog_locales: string[],
 *   emails: (Outline & {name: string, files: string[]})[],
 *   templates: Record<string, Outline & {stem: string}>}} Listing
 * @typedef {Place & {code: string, detail: string}} Warning
 * @typedef {{filename: string, content_type: string, content: string, cid?: string}} Attachment
 * @typedef {{schema?: Schema, dependencies?: string[]}} Description
 * @typedef {{file: string, content_type: string, undefined: string[], output?: string,
 *   subject?: string, html?: string, text?: string, mime?: string, attachments?: Attachment[],
 *   embedded?: {html: string, attachments?: Attachment[]},
 *   warnings: Warning[], mistakes: Warning[]}} Rendering
 */

const TOKEN_KEY = `platen token ${location.pathname}`;

/** @type {Promise<void> | null} */
let tokenPrompt = null;

function savedToken() {
  return sessionStorage.getItem(TOKEN_KEY);
}

function askForToken() {
  const dialog = typedById("token-dialog", HTMLDialogElement);
  const input = typedById("token", HTMLInputElement);
  tokenPrompt ??= new Promise((resolve) => {
    byId("token-hint").textContent = savedToken()
      ? "That token was refused. Try again."
      : "It is kept until you close this tab.";
    input.value = "";
    dialog.onclose = () => {
      sessionStorage.setItem(TOKEN_KEY, input.validity.valid ? input.value.trim() : "");
      tokenPrompt = null;
      resolve();
    };
    dialog.showModal();
  });
  return tokenPrompt;
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
async function callServer(path, options = {}) {
  for (;;) {
    const token = savedToken();
    /** @type {Record<string, string>} */
    const headers = token ? { Authorization: `Bearer ${token}` } : {};
    const response = await fetch(path, { ...options, headers, cache: "no-store" });
    if (response.status !== 401) {
      return response;
    }
    await askForToken();
  }
}

/** @param {string} name */
function encodeName(name) {
  return name.split("/").map(encodeURIComponent).join("/");
}

/**
 * Waits until the generation is no longer `after`, or for some seconds.
 * @param {number} after
 * @param {AbortSignal} signal
 * @returns {Promise<Listing>}
 */
async function fetchListing(after, signal) {
  const response = await callServer(`preview/files?after=${after}`, { signal });
  if (!response.ok) {
    throw new Error(`the server answered ${response.status}`);
  }
  return response.json();
}

/** @param {string} name */
async function fetchSource(name) {
  const response = await callServer(`preview/files/${encodeName(name)}`);
  return response.ok ? response.text() : "";
}

/**
 * A broken template has an empty description.
 * @param {string} name
 * @returns {Promise<Description>}
 */
async function fetchDescription(name) {
  const response = await callServer(`v1/templates/${encodeName(name)}`);
  return response.ok ? response.json() : {};
}

/**
 * @param {string} body
 * @returns {Promise<{rendering: Rendering} | {problem: Problem}>}
 */
async function fetchRendering(body) {
  const response = await callServer("preview/render", { method: "POST", body });
  const reply = await response.json();
  return response.ok ? { rendering: reply } : { problem: reply };
}
