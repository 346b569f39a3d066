// Gives long tables a filter and pages, and on a served page links each instance's number.
/* global drawFrame */
/* exported instanceLink */
"use strict";

/** Where the model's other pages lie; empty in a report that stands alone. */
const modelAddress = document.querySelector("main")?.dataset.address ?? "";

/**
 * @param {string} name As "#12".
 * @returns {Node} A link to the instance's page, or just the name if there is none.
 */
function instanceLink(name) {
  if (!modelAddress || !/^#\d+$/.test(name)) return document.createTextNode(name);
  const link = document.createElement("a");
  link.href = `${modelAddress}/instances/${name.slice(1)}`;
  link.textContent = name;
  return link;
}

/**
 * Fills a cell as html.cpp does for a table's first page.
 * @param {HTMLTableCellElement} cell Its class says what kind it is.
 * @param {string} text
 */
function fillCell(cell, text) {
  const kind = cell.className;
  if (!text) return;
  if (kind === "frame") return drawFrame(cell, text);
  if (kind === "bar") {
    cell.appendChild(document.createElement("div")).style.width = `${text}%`;
    return;
  }
  if (kind === "swatch") cell.appendChild(document.createElement("span")).style.background = text;
  if (kind === "result") cell.dataset.result = text;
  cell.append(kind === "instance" ? instanceLink(text) : text);
}

/** @type {(cell: HTMLTableCellElement) => string} */
function textOf(cell) {
  const drawn = cell.querySelector("div");
  if (cell.className === "frame") return drawn?.title ?? "";
  return cell.className === "bar" ? `${parseFloat(drawn?.style.width ?? "0")}` : cell.textContent;
}

/**
 * A row is its key, and then its cells. Those after the first page are parsed when first wanted.
 * @param {HTMLScriptElement} data
 */
function addPages(data) {
  const table = /** @type {HTMLTableElement} */ (data.parentElement?.querySelector("table"));
  const body = table.tBodies[0];
  const kinds = [...table.rows[0].cells].map((cell) => cell.className);
  const pageRows = body.rows.length;
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById("pages"));
  const controls = /** @type {Element} */ (template.content.children[0].cloneNode(true));
  const [filter] = controls.querySelectorAll("input");
  const [position] = controls.querySelectorAll("span");
  const [previous, next] = controls.querySelectorAll("button");
  /** @type {string[][] | undefined} */
  let all;
  let start = 0;

  /** @param {number} count */
  function showPosition(count) {
    const end = Math.min(start + pageRows, count);
    position.textContent = count ? `${start + 1} to ${end} of ${count}` : "No match";
    previous.disabled = start === 0;
    next.disabled = end === count;
  }

  /** @param {number} newStart */
  function show(newStart) {
    all ??= [...body.rows]
      .map((row) => [row.dataset.key ?? "", ...[...row.cells].map(textOf)])
      .concat(/** @type {string[][]} */ (JSON.parse(data.text)));
    const wanted = filter.value.trim().toLowerCase();
    const matching = all.filter((row) => kinds.some(
      (kind, column) => kind !== "bar" && row[column + 1].toLowerCase().includes(wanted)));
    start = newStart;
    body.replaceChildren();
    for (const [key, ...texts] of matching.slice(start, start + pageRows)) {
      const row = body.insertRow();
      if (key) row.dataset.key = key;
      texts.forEach((text, column) => {
        const cell = row.insertCell();
        if (kinds[column]) cell.className = kinds[column];
        fillCell(cell, text);
      });
    }
    showPosition(matching.length);
  }

  filter.addEventListener("input", () => show(0));
  previous.addEventListener("click", () => show(start - pageRows));
  next.addEventListener("click", () => show(start + pageRows));
  showPosition(Number(data.dataset.rows));
  table.before(controls);
}

for (const cell of document.querySelectorAll("td.instance")) {
  cell.replaceChildren(instanceLink(cell.textContent));
}
for (const data of document.querySelectorAll("script")) {
  if (data.dataset.rows) addPages(data);
}
window.addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("details")) folded.open = true;
});
