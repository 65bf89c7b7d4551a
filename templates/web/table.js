"use strict";
const table = document.getElementById("sifs");
const search = document.getElementById("search");
const filters = [...document.querySelectorAll("[data-filter]")];
const rows = [...table.tBodies[0].rows];
const textOf = (row) => [...row.cells].map((cell) => cell.textContent).concat(row.dataset.tags).join(" ");
const texts = new Map(rows.map((row) => [row, textOf(row).toLowerCase()]));
const collator = new Intl.Collator("en", { numeric: true });

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  let shown = 0;
  for (const row of rows) {
    const fits = filters.every((one) => !one.value || row.dataset[one.dataset.filter] === one.value);
    row.hidden = !(fits && words.every((word) => texts.get(row).includes(word)));
    shown += !row.hidden;
  }
  const count = document.getElementById("count");
  count.value = (count.dataset.words ?? "{shown} / {count}").replace("{shown}", shown).replace("{count}", rows.length);
}

function compare(first, second) {
  if (!("value" in first.dataset)) return collator.compare(first.textContent, second.textContent);
  const [a, b] = [first, second].map((cell) => (cell.dataset.value === "" ? -1e300 : Number(cell.dataset.value)));
  return a - b;
}

function sort(header) {
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  rows.sort((a, b) => sign * compare(a.cells[header.cellIndex], b.cells[header.cellIndex]));
  table.tBodies[0].replaceChildren(...rows);
}

for (const header of table.tHead.rows[0].cells) header.addEventListener("click", () => sort(header));
for (const control of [search, ...filters]) control.addEventListener("input", filter);
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
document.querySelector(".filters").hidden = false;
// After Back, the browser fills the controls in again without an input event.
window.addEventListener("pageshow", filter);
