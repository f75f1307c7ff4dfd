/**
 * Sorts the table of `heading` by its column: upwards first, and downwards if it already is.
 * @param {HTMLTableCellElement} heading
 * @returns {void}
 */
function sortBy(heading) {
  const table = heading.closest("table");
  if (!table) return;
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("thead th")) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";

  /** @type {(row: HTMLTableRowElement) => string} */
  const text = (row) => row.cells[heading.cellIndex].textContent ?? "";
  const body = table.tBodies[0];
  const rows = [...body.rows].sort((a, b) => {
    const difference = Number(text(a)) - Number(text(b));
    return sign * (Number.isNaN(difference) ? text(a).localeCompare(text(b)) : difference);
  });
  body.append(...rows);
}

for (const heading of document.querySelectorAll("th")) {
  if (heading.closest(".sortable thead")) heading.addEventListener("click", () => sortBy(heading));
}
