// The list's entries. The server says which e-mails, samples and locales the files add up to.
"use strict";

/**
 * @typedef {"email" | "template" | "file"} EntryKind
 * @typedef {{kind: EntryKind, name: string, stem: string, files: ServedFile[],
 *   samples: string[]}} Entry
 * @typedef {{entries: Entry[], locales: string[], defaultLocale: string,
 *   globals?: string}} Catalog
 */

const SAMPLE_SUFFIX = ".sample.json";

/**
 * The plain sample comes before the named ones.
 * @param {string} stem
 * @param {string[]} samples
 */
function orderSamples(stem, samples) {
  const plain = stem + SAMPLE_SUFFIX;
  return [...samples].sort((a, b) => Number(b === plain) - Number(a === plain));
}

/**
 * @param {Listing} listing
 * @returns {Catalog}
 */
function buildCatalog(listing) {
  const byName = new Map(listing.files.map((file) => [file.name, file]));
  const outlines = new Map(Object.entries(listing.templates));
  const locales = new Set(listing.catalog_locales);
  /** @type {Entry[]} */
  const entries = listing.emails.map(({ name, files, samples }) => ({
    kind: "email",
    name,
    stem: name,
    files: files.flatMap((each) => byName.get(each) ?? []),
    samples: orderSamples(name, samples),
  }));
  entries.sort((a, b) => a.name.localeCompare(b.name));
  for (const file of listing.files) {
    const outline = outlines.get(file.name);
    const entry = { name: file.name, files: [file] };
    if (outline) {
      const samples = orderSamples(outline.stem, outline.samples);
      entries.push({ ...entry, kind: "template", stem: outline.stem, samples });
      outline.locales.forEach((locale) => locales.add(locale));
    } else if (file.error) {
      entries.push({ ...entry, kind: "file", stem: file.name, samples: [] });
    }
  }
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
  return sample.slice(entry.stem.length + 1, -SAMPLE_SUFFIX.length) || "default";
}
