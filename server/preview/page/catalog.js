// What the directory's file names add up to: e-mails, templates, samples and locales.
"use strict";

/**
 * @typedef {"email" | "template" | "file"} EntryKind
 * @typedef {{kind: EntryKind, name: string, files: ServedFile[], samples: string[]}} Entry
 * @typedef {{entries: Entry[], locales: string[], defaultLocale: string,
 *   globals?: string}} Catalog
 */

const SYNTAX_EXTENSION = /\.(j2|jinja2?|tpro|teruel|tlite|laz|moo)$/i;
const LOCALE_SUFFIX = /\.([a-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*)$/;
const SAMPLE_SUFFIX = ".sample.json";

/**
 * Takes "mail/receipt.subject.de.txt.j2" apart into "mail/receipt", "subject" and "de".
 * @param {string} name
 */
function parseName(name) {
  let stem = name.replace(SYNTAX_EXTENSION, "");
  /** @param {RegExp} suffix */
  const take = (suffix) => {
    const found = suffix.exec(stem);
    stem = found ? stem.slice(0, found.index) : stem;
    return found?.[1];
  };
  const extension = take(/\.([^./]+)$/)?.toLowerCase();
  const localeAfter = take(LOCALE_SUFFIX);
  const subject = take(/\.(subject)$/);
  const locale = localeAfter ?? take(LOCALE_SUFFIX);
  return { stem, part: subject ?? extension, locale };
}

/**
 * @template T
 * @param {Map<string, T[]>} groups
 * @param {string} key
 * @param {T} member
 */
function addToGroup(groups, key, member) {
  const group = groups.get(key) ?? [];
  group.push(member);
  groups.set(key, group);
}

/**
 * The plain sample of each stem comes before its named ones.
 * @param {ServedFile[]} files
 */
function samplesByStem(files) {
  /** @type {Map<string, string[]>} */
  const samples = new Map();
  const names = files.filter((file) => file.kind === "sample").map((file) => file.name);
  for (const name of names) {
    addToGroup(samples, name.slice(0, -SAMPLE_SUFFIX.length), name);
  }
  for (const name of names) {
    const named = /^(.+)\.[^./]+$/.exec(name.slice(0, -SAMPLE_SUFFIX.length));
    if (named?.[1]) {
      addToGroup(samples, named[1], name);
    }
  }
  return samples;
}

/**
 * Any HTML file could be sent as an e-mail, layouts included. Those are listed that
 * have a second part or a sample.
 * @param {ServedFile[]} templates
 * @param {Map<string, string[]>} samples
 * @returns {Entry[]}
 */
function findEmails(templates, samples) {
  /** @type {Map<string, ServedFile[]>} */
  const groups = new Map();
  for (const part of ["html", "txt", "subject"]) {
    const files = templates.filter((file) => parseName(file.name).part === part);
    for (const file of files.sort((a, b) => a.name.length - b.name.length)) {
      addToGroup(groups, parseName(file.name).stem, file);
    }
  }
  /** @type {Entry[]} */
  const emails = [];
  for (const [name, files] of groups) {
    const parts = new Set(files.map((file) => parseName(file.name).part));
    if (parts.size > 1 || (parts.has("html") && samples.has(name))) {
      emails.push({ kind: "email", name, files, samples: samples.get(name) ?? [] });
    }
  }
  return emails.sort((a, b) => a.name.localeCompare(b.name));
}

/**
 * @param {Listing} listing
 * @returns {Catalog}
 */
function buildCatalog(listing) {
  const templates = listing.files.filter((file) => file.kind === "template");
  const samples = samplesByStem(listing.files);
  const entries = findEmails(templates, samples);
  const locales = new Set();
  for (const file of listing.files) {
    const { stem, locale } = parseName(file.name);
    const entry = { name: file.name, files: [file] };
    if (file.kind === "template") {
      entries.push({ ...entry, kind: "template", samples: samples.get(stem) ?? [] });
      locales.add(locale);
    } else if (file.error) {
      entries.push({ ...entry, kind: "file", samples: [] });
    }
    if (file.kind === "catalog") {
      locales.add(file.locale);
    }
  }
  locales.delete(undefined);
  locales.delete(listing.locale);
  return {
    entries,
    locales: [listing.locale, ...[...locales].sort()],
    defaultLocale: listing.locale,
    globals: listing.files.find((file) => file.kind === "globals")?.name,
  };
}

/**
 * "receipt.refund.sample.json" is "refund".
 * @param {Entry} entry
 * @param {string} sample
 */
function sampleLabel(entry, sample) {
  const stem = entry.kind === "email" ? entry.name : parseName(entry.name).stem;
  return sample.slice(stem.length + 1, -SAMPLE_SUFFIX.length) || "default";
}
