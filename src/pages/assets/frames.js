// Draws tolerance frames.
/* exported drawFrame */
"use strict";

/** @type {(radius: number) => string} */
const ring = (radius) => `M${8 - radius} 8a${radius} ${radius} 0 1 1 0 .01z`;

/**
 * The outlines of the signs of tolerances, on a square of 16. Many fonts lack these characters.
 * @type {Record<string, string>}
 */
const outlines = {
  "⏤": "M1 8h14",
  "▱": "M1 12l4-8h10l-4 8z",
  "◯": ring(6),
  "⌭": `${ring(4)}M1.5 13.5l5.5-13M9 15.5l5.5-13`,
  "⌒": "M1 11a7 7 0 0 1 14 0",
  "⌓": "M1 11a7 7 0 0 1 14 0z",
  "∠": "M13 4l-12 9h14",
  "⏊": "M1 14h14M8 14V2",
  "∥": "M2 14l6-12M8 14l6-12",
  "⌖": `${ring(4.5)}M0 8h16M8 0v16`,
  "◎": ring(6.5) + ring(3.5),
  "⌯": "M4 4h8M1 8h14M4 12h8",
  "↗": "M4 14l8-12M7.5 5l4.5-3-1 5.3",
  "⌰": "M7 2l-6 12h7.5l6-12M3 5l4-3v5M10.5 5l4-3v5",
};

/**
 * Draws each sign of a frame over its character, which stays for copying and searching.
 * @param {Element} cell
 */
function drawSigns(cell) {
  const blank = /** @type {HTMLTemplateElement} */ (document.getElementById("sign")).content;
  for (const box of cell.querySelectorAll("span")) {
    box.replaceChildren(...[...(box.textContent ?? "")].map((character) => {
      const isRinged = character >= "Ⓐ" && character <= "Ⓩ";
      if (!isRinged && !(character in outlines)) return character;
      const sign = /** @type {Element} */ (blank.children[0].cloneNode(true));
      const [path, letter] = sign.children[0].children;
      path.setAttribute("d", isRinged ? ring(7.5) : outlines[character]);
      if (isRinged) letter.textContent = character.normalize("NFKD");
      sign.prepend(character);
      return sign;
    }));
    box.normalize();
  }
}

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
  drawSigns(cell);
}

document.querySelectorAll("td.frame").forEach(drawSigns);
