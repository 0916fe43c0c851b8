// A table that sorts by any column, and whose rows may pick out a route.
import { element } from "./dom.js";

const MOST_ROWS = 1000;

/**
 * What has no value goes last, whichever way the rest go.
 * @param {number | string | null | undefined} a
 * @param {number | string | null | undefined} b
 * @param {number} direction
 */
function compareKeys(a, b, direction) {
  if (a === null || a === undefined || b === null || b === undefined) {
    return Number(a === null || a === undefined) - Number(b === null || b === undefined);
  }
  return (
    direction *
    (typeof a === "number" && typeof b === "number"
      ? a - b
      : String(a).localeCompare(String(b), "en", { numeric: true }))
  );
}

/**
 * @template Row
 * @param {Row} row
 * @param {number} index
 * @param {Column<Row>[]} columns
 * @param {Picker} [picker]
 */
function makeTableRow(row, index, [first, ...others], picker) {
  const name = picker
    ? element("button", { type: "button", "aria-pressed": "false" }, first.cell(row))
    : first.cell(row);
  const made = element(
    "tr",
    {},
    element("th", { scope: "row", class: "text" }, name),
    ...others.map((column) =>
      element("td", column.isText ? { class: "text" } : {}, column.cell(row)),
    ),
  );

  if (picker && name instanceof Element) {
    made.addEventListener("click", () => picker.set(index));
    picker.follow((picked) => {
      name.setAttribute("aria-pressed", String(picked === index));
      made.classList.toggle("picked", picked === index);
    });
  }
  return made;
}

/**
 * @template Row
 * @param {Element} parent
 * @param {string} label
 * @param {Row[]} rows
 * @param {number[]} order their indices, as they are first shown
 * @param {Column<Row>[]} columns
 * @param {Picker} [picker]
 */
export function addTable(parent, label, rows, order, columns, picker) {
  const shown = order.slice(0, MOST_ROWS).map((index) => ({
    row: rows[index],
    made: makeTableRow(rows[index], index, columns, picker),
  }));
  const body = element("tbody", {}, ...shown.map(({ made }) => made));

  const headings = columns.map(({ heading, key, isText }, index) => {
    const cell = element(
      "th",
      { scope: "col", class: isText || index === 0 ? "text" : "" },
      key ? element("button", { type: "button" }, heading) : heading,
    );

    cell.querySelector("button")?.addEventListener("click", () => {
      const direction = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;

      headings.forEach((other) => other.removeAttribute("aria-sort"));
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      shown.sort((a, b) => compareKeys(key?.(a.row), key?.(b.row), direction));
      body.append(...shown.map(({ made }) => made));
    });
    return cell;
  });

  parent.append(
    element(
      "div",
      { class: "scroller", role: "region", "aria-label": label, tabindex: "0" },
      element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body),
    ),
  );
  if (shown.length < rows.length) {
    parent.append(
      element(
        "p",
        { class: "remark" },
        `and ${rows.length - shown.length} more, which --json lists`,
      ),
    );
  }
}

const STATUSES = ["best", "open", "eliminated", "blocked"];

/** @param {Status} status */
export function statusBadge(status) {
  return element("span", { class: `badge ${status}` }, status === "best" ? "chosen" : status);
}

/** @param {Estimate} estimate */
export function rankOfStatus({ status }) {
  return STATUSES.indexOf(status);
}

/**
 * The indices of the chosen one, then those still open, and so on; within each, the best first.
 * @param {Estimate[]} estimates
 * @param {boolean} isSmallerBetter
 */
export function standingOrder(estimates, isSmallerBetter) {
  return [...estimates.keys()].sort((i, j) => {
    const [a, b] = [estimates[i], estimates[j]];

    return (
      rankOfStatus(a) - rankOfStatus(b) ||
      compareKeys(a.value ?? a.mean, b.value ?? b.mean, isSmallerBetter ? 1 : -1)
    );
  });
}
