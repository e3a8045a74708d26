// A mail's attachments and images, and saving them or the whole message as a file.
"use strict";

/**
 * The files that the user has attached, as a request names them.
 * @type {{filename: string, content: string}[]}
 */
const attachedFiles = [];

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
function readAsDataUrl(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** @param {File[]} files */
async function attachFiles(files) {
  for (const file of files) {
    const url = await readAsDataUrl(file);
    attachedFiles.push({ filename: file.name, content: url.slice(url.indexOf(",") + 1) });
  }
}

/**
 * The type keeps a browser from showing the file, which could run its scripts.
 * @param {string} filename
 * @param {BlobPart} content
 */
function saveFile(filename, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {Attachment} attachment */
function attachmentButton({ filename, content_type: type, content, cid }) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  const button = element("button", { type: "button", title: `Save this ${type} file` }, [
    element("bdi", {}, [filename]),
    element("span", {}, [`${formatSize(bytes.length)}${cid ? ", inline" : ""}`]),
  ]);
  button.addEventListener("click", () => saveFile(filename, bytes));
  return button;
}

/** @param {Rendering | null} rendering */
function showAttachments(rendering) {
  byId("attachments").replaceChildren(...(rendering?.attachments ?? []).map(attachmentButton));
  byId("detach").hidden = attachedFiles.length === 0;
  byId("download").hidden = !rendering?.mime;
}

/**
 * A browser knows no cid:, so each becomes a data: URL.
 * @param {{html?: string, attachments?: Attachment[]}} mail
 */
function htmlWithImages({ html, attachments = [] }) {
  const byCid = new Map(attachments.map((attachment) => [attachment.cid, attachment]));
  return html?.replace(/cid:([^\s"'()<>&,]+)/g, (url, cid) => {
    const image = byCid.get(cid);
    const type = image && /^image\/[\w.+-]+/.exec(image.content_type)?.[0];
    return image && type ? `data:${type};base64,${image.content}` : url;
  });
}

/**
 * For a template that is shown by itself, where nothing embeds its images. As in a mail, each is
 * sought beside the template and then at the top of the directory.
 * @param {Document} page
 * @param {string} template
 */
async function loadRelativeImages(page, template) {
  const top = "file:///";
  for (const image of page.querySelectorAll("img[src]")) {
    const source = image.getAttribute("src") ?? "";
    if (/^(\s*$|[a-z][a-z0-9+.-]*:|\/\/)/i.test(source)) {
      continue;
    }
    for (const base of [top + encodeName(template), top]) {
      const path = new URL(source, base).pathname;
      const response = await callServer(`preview/files${path}`);
      if (response.ok) {
        const type = /\.svg$/i.test(path) ? "image/svg+xml" : "image/*";
        image.setAttribute("src", await readAsDataUrl(new Blob([await response.blob()], { type })));
        break;
      }
    }
  }
}
