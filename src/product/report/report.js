"use strict";

/**
 * Draws a tolerance frame, as html.cpp does for a table's first page.
 * @param {HTMLElement} cell
 * @param {string} text A line for each line of the frame, with " | " between the boxes.
 */
function drawFrame(cell, text) {
  /** @type {(parent: HTMLElement, tag: string) => HTMLElement} */
  const add = (parent, tag) => parent.appendChild(document.createElement(tag));
  const frame = add(cell, "div");
  const symbol = text.split(" | ")[0];
  frame.title = text;
  add(frame, "span").textContent = symbol;
  const lines = add(frame, "div");
  for (const line of text.split("\n")) {
    const boxes = line.split(" | ");
    const row = add(lines, "div");
    for (const box of boxes.slice(boxes[0] === symbol ? 1 : 0)) add(row, "span").textContent = box;
  }
}

// Gives a long table a filter and pages. Its other rows are parsed when they are first wanted.
function addPages(data) {
  const table = data.parentElement.querySelector("table");
  const body = table.tBodies[0];
  const styles = [...table.tHead.rows[0].cells].map((cell) => cell.className);
  const pageRows = body.rows.length;
  const controls = document.getElementById("pages").content.firstElementChild.cloneNode(true);
  const [filter, position, previous, next] = controls.children;
  let all = null;
  let matching = null;
  let start = 0;

  function textOf(cell) {
    if (cell.className === "frame") return cell.firstChild?.title ?? "";
    return cell.className === "bar" ? parseFloat(cell.firstChild.style.width) : cell.textContent;
  }

  function addRow(texts) {
    const row = body.insertRow();
    texts.forEach((text, column) => {
      const cell = row.insertCell();
      cell.className = styles[column];
      if (styles[column] === "bar") {
        cell.appendChild(document.createElement("div")).style.width = `${text}%`;
      } else if (styles[column] === "frame") {
        if (text) drawFrame(cell, text);
      } else {
        cell.textContent = text;
        if (styles[column] === "swatch" && text) {
          const sample = document.createElement("span");
          sample.style.backgroundColor = text;
          cell.prepend(sample);
        }
      }
    });
  }

  function showPosition(count) {
    const end = Math.min(start + pageRows, count);
    position.textContent = count ? `${start + 1} to ${end} of ${count}` : "No match";
    previous.disabled = start === 0;
    next.disabled = end === count;
  }

  function show(newStart, refilter) {
    all ??= [...body.rows].map((row) => [...row.cells].map(textOf)).concat(JSON.parse(data.text));
    if (refilter || !matching) {
      const wanted = filter.value.toLowerCase();
      const holds = (text, column) => styles[column] !== "bar" && text.toLowerCase().includes(wanted);
      matching = all.filter((texts) => texts.some(holds));
    }
    start = newStart;
    body.replaceChildren();
    matching.slice(start, start + pageRows).forEach(addRow);
    showPosition(matching.length);
  }

  filter.addEventListener("input", () => show(0, true));
  previous.addEventListener("click", () => show(start - pageRows));
  next.addEventListener("click", () => show(start + pageRows));
  showPosition(Number(data.dataset.rows));
  table.before(controls);
}

document.querySelectorAll("script[data-rows]").forEach(addPages);
