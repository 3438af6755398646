"use strict";

// Every screen works without this script. It keeps a screen up to date, and asks for estimates.
const updatePeriod = 3000;
const updatePatience = 20000;
const typingPause = 500;
const notice = document.getElementById("notice");

// Changes only what differs, so that the focus, selections and opened questions stay. Elements with ids are never taken for others.
function patch(shown, fresh) {
  if (shown.nodeType !== Node.ELEMENT_NODE) {
    if (shown.data !== fresh.data) shown.data = fresh.data;
    return;
  }

  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === shown.getAttribute(name)) continue;
    if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
  }

  if (shown.matches("[data-steady]:hover") && matchMedia("(hover: hover)").matches) patchWithoutMoving(shown, fresh);
  else patchChildren(shown, fresh);
}

function patchChildren(shown, fresh) {
  const keyOf = node => `${node.nodeName} ${node.id ?? ""}`;
  const unused = new Map();
  for (const node of shown.childNodes) {
    if (!unused.has(keyOf(node))) unused.set(keyOf(node), []);
    unused.get(keyOf(node)).push(node);
  }

  const pairs = [...fresh.childNodes].map(node => [unused.get(keyOf(node))?.shift(), node]);
  [...unused.values()].flat().forEach(node => node.remove());

  // Moving an element would take its focus, so it is the text between elements that gives way.
  let place = shown.firstChild;
  for (const [old, node] of pairs) {
    while (old?.nodeType === Node.ELEMENT_NODE && place?.nodeType === Node.TEXT_NODE) place = place.nextSibling;
    if (old && old === place) place = place.nextSibling;
    else shown.insertBefore(old ?? node, place);
    if (old) patch(old, node);
  }
}

// No other job may slide under the pointer.
function patchWithoutMoving(list, fresh) {
  const idsOf = parent => [...parent.children].map(row => row.id).join();
  if (idsOf(list) !== idsOf(fresh)) notice.textContent = "The list has changed. It will move when the pointer leaves it.";
  for (const row of list.children) {
    const freshRow = fresh.children.namedItem(row.id);
    if (freshRow) patch(row, freshRow);
  }
}

async function update() {
  const headers = { "Accept": "text/html", "Downrun-Update": "1" };
  const answer = await fetch(location.href, { headers, signal: AbortSignal.timeout(updatePatience) });
  const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (answer.status === 401 || (answer.ok && document.querySelector("[data-retry]"))) {
    location.reload();
  } else if (answer.ok) {
    notice.textContent = "";
    for (const part of fresh.querySelectorAll("main > [id]:not([data-once])")) {
      const shown = document.getElementById(part.id);
      if (shown) patch(shown, part);
    }
  } else if (!document.querySelector("[data-retry]")) {
    notice.textContent = `Not up to date. ${fresh.querySelector(".problem")?.textContent ?? "The silo does not answer."}`;
  }
}

async function keepUpdating() {
  while (document.querySelector("[data-live], [data-retry]")) {
    await new Promise(resolve => setTimeout(resolve, updatePeriod));
    if (document.hidden) continue;
    await update().catch(() => notice.textContent = "Not up to date. The silo does not answer; trying again.");
  }
}

function offerEstimates(form) {
  let edits = 0;
  form.addEventListener("input", async () => {
    const edit = ++edits;
    const output = form.querySelector("output");
    output.textContent = "";
    await new Promise(resolve => setTimeout(resolve, typingPause));
    if (edit !== edits) return;
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    const estimate = await fetch(form.dataset.estimate, { method: "POST", body, headers: { "Accept": "text/html" } })
      .then(answer => answer.ok ? answer.text() : "", () => "");
    if (edit === edits) output.textContent = estimate;
  });
}

// A silo ends the connection at a body past its limit, and the browser would then show no reason.
function checkSize(input) {
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  const most = Number(input.dataset.mostBytes);
  input.setCustomValidity(bytes < most ? "" : `The page takes up to ${most >> 20} MB. Submit more with the console.`);
}

document.querySelectorAll("[data-estimate]").forEach(offerEstimates);
document.querySelectorAll("[data-most-bytes]").forEach(input => input.addEventListener("change", () => checkSize(input)));
document.addEventListener("keydown", event => {
  const search = document.getElementById("q");
  if (event.key === "/" && search && !event.target.matches("input, select")) {
    event.preventDefault();
    search.focus();
  } else if (event.key === "Escape") {
    document.querySelector(".asks[open] summary")?.click();
  }
});
keepUpdating();
