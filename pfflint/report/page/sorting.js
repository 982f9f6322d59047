
// A click on a heading sorts the table of samples: names from A to Z, and numbers from the largest.
const byName = new Intl.Collator("en", { numeric: true }).compare;

function sortBy(heading) {
  const table = heading.closest("table");
  const column = heading.cellIndex;
  const before = heading.getAttribute("aria-sort");
  const ascends = before ? before === "descending" : column === 0;
  const compare = column === 0 ? byName : (one, other) => one - other;
  const value = row => row.cells[column].dataset.value;
  // A cell without a value comes last in both directions.
  const rows = [...table.tBodies[0].rows].sort((one, other) =>
    !value(one) - !value(other) || (ascends ? 1 : -1) * compare(value(one), value(other)));
  table.tBodies[0].append(...rows);
  table.parentElement.scrollTop = 0;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascends ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll(".samples thead th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  button.addEventListener("click", () => sortBy(heading));
}
