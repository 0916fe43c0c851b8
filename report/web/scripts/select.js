// The page of a selection among a user's own alternatives.
import { BLUE, GREY, INK, addIntervals } from "./charts.js";
import { addSection, makePicker } from "./dom.js";
import { addHistory } from "./history.js";
import { addTable, rankOfStatus, standingOrder, statusBadge } from "./table.js";
import { countWords, intervalWords, orDash, roughly, scoreWriter } from "./words.js";

const MOST_INTERVALS = 30;

/**
 * @param {Element} main
 * @param {SelectData} data
 */
export function showSelection(main, data) {
  const { alternatives, minimize, criterion } = data.decision;
  const isSmallerBetter = minimize || criterion === "variance";
  const order = standingOrder(alternatives, isSmallerBetter);
  const picker = makePicker(order[0]);
  const [low, high] = alternatives[order[0]].interval ?? [0, 0];
  const score = scoreWriter(high - low || Math.abs(high) / 1000);
  const what = { cvar: "mean of the worst tail", variance: "variance" }[criterion] ?? "mean score";
  const level = `${roughly(100 * data.confidence)}% interval`;

  addIntervals(
    addSection(
      main,
      "Estimates",
      `Each one's ${what}, with its approximate ${level}. ${isSmallerBetter ? "Smaller" : "Larger"} is better. Where scores are compared in pairs, the order can be sure even though intervals overlap.`,
    ),
    what,
    order.slice(0, MOST_INTERVALS).map((index) => {
      const { name, status, mean, interval, value, value_interval } = alternatives[index];

      return {
        label: name,
        mean: value ?? mean,
        interval: value_interval ?? interval,
        colour: status === "best" ? BLUE : status === "open" ? INK : GREY,
      };
    }),
  );

  /** @type {Column<typeof alternatives[0]>[]} */
  const columns = [
    { heading: "Alternative", key: (a) => a.name, cell: (a) => a.name },
    { heading: "Status", key: rankOfStatus, cell: (a) => statusBadge(a.status), isText: true },
    { heading: "Mean", key: (a) => a.mean, cell: (a) => orDash(a.mean, score) },
    { heading: level, cell: (a) => intervalWords(a.interval, score) },
    { heading: "Deviation", key: (a) => a.deviation, cell: (a) => orDash(a.deviation, score) },
    { heading: "Trials", key: (a) => a.trials, cell: (a) => orDash(a.trials, countWords) },
  ];
  if (criterion !== "mean") {
    columns.push({
      heading: criterion === "cvar" ? "Worst tail" : "Variance",
      key: (a) => a.value,
      cell: (a) => orDash(a.value, score),
    });
  }
  if (alternatives[order[0]].versus_best) {
    columns.push({ heading: "Against the best", cell: (a) => intervalWords(a.versus_best, score) });
  }
  addTable(
    addSection(main, "Alternatives", "Pick one to follow it below."),
    "Alternatives",
    alternatives,
    order,
    columns,
    picker,
  );
  addHistory(main, alternatives, order, data, picker);
}
