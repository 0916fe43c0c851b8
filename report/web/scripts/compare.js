// The page of a comparison of methods.
import {
  BLUE,
  DASHES,
  POINTS,
  POINT_NAMES,
  SERIES,
  VERMILION,
  addChart,
  addIntervals,
  axis,
  logAxis,
} from "./charts.js";
import { addRow, addSection, element } from "./dom.js";
import { addTable } from "./table.js";
import { countWords, orDash, percentWords, roughly } from "./words.js";

/** @param {Showing} showing */
function numbersOf({ independent }) {
  return independent ? "independent" : "common";
}

/**
 * @param {Element} parent
 * @param {Showing[]} results
 */
function addEffort(parent, results) {
  const datasets = [false, true].map((independent) => ({
    label: independent ? "independent numbers" : "common random numbers",
    data: results
      .filter((showing) => showing.independent === independent)
      .map(({ method, trials, good }) => ({
        name: method,
        x: trials?.mean,
        y: 100 * (good?.mean ?? NaN),
      })),
    backgroundColor: independent ? VERMILION : BLUE,
    pointStyle: independent ? "triangle" : "circle",
    pointRadius: independent ? 6 : 5,
    clip: false,
  }));

  addChart(
    addSection(parent, "Quality against effort", "Higher and further left is better."),
    "Good choices against trials",
    Math.max(340, 70 + 24 * results.length),
    {
      type: "scatter",
      data: { datasets: datasets.filter(({ data }) => data.length > 0) },
      plugins: [POINT_NAMES],
      options: {
        layout: { padding: { top: 22, right: 10 } },
        scales: {
          x: logAxis(
            "trials a selection",
            results.map(({ trials }) => Math.max(trials?.mean ?? 1, 1)),
          ),
          y: axis("good choices (%)", { max: 100 }),
        },
        plugins: {
          legend: { display: true, position: "bottom", labels: { usePointStyle: true } },
          tooltip: {
            callbacks: {
              label: (/** @type {any} */ { raw }) =>
                `${raw.name}: ${roughly(raw.y)}% in ${countWords(raw.x)} trials`,
            },
          },
        },
      },
    },
  );
}

/**
 * @param {Element} parent
 * @param {Showing[]} results all with common random numbers, or all without
 * @param {string[]} methods
 */
function addSweep(parent, results, methods) {
  const datasets = methods.map((method, i) => ({
    label: method,
    data: results
      .filter((showing) => showing.method === method)
      .map(({ budget, good }) => ({ x: budget ?? NaN, y: 100 * (good?.mean ?? NaN) }))
      .sort((a, b) => a.x - b.x),
    borderColor: SERIES[i % SERIES.length],
    backgroundColor: SERIES[i % SERIES.length],
    borderDash: DASHES[Math.floor(i / SERIES.length)],
    pointStyle: POINTS[(i + Math.floor(i / SERIES.length)) % POINTS.length],
    pointRadius: 4,
    borderWidth: 1.5,
    clip: false,
  }));

  addChart(
    addSection(parent, `By budget, with ${numbersOf(results[0])} random numbers`),
    "Good choices against the budget",
    400,
    {
      type: "line",
      data: { datasets: datasets.filter(({ data }) => data.length > 0) },
      options: {
        layout: { padding: { top: 8 } },
        scales: {
          x: logAxis(
            "budget, in trials",
            results.map(({ budget }) => budget ?? 1),
          ),
          y: axis("good choices (%)", { max: 100 }),
        },
        plugins: { legend: { display: true, position: "bottom", labels: { usePointStyle: true } } },
      },
    },
  );
}

/**
 * @param {Element} parent
 * @param {Showing[]} results
 */
function addGoodChoices(parent, results) {
  addIntervals(
    addSection(
      parent,
      "Good choices",
      "With 95% intervals, and with common random numbers unless it says otherwise.",
    ),
    "good choices (%)",
    results.map(({ method, independent, good }) => ({
      label: independent ? `${method}, independent` : method,
      mean: good && 100 * good.mean,
      interval: good?.interval && [100 * good.interval[0], 100 * good.interval[1]],
      colour: independent ? VERMILION : BLUE,
    })),
  );
}

/**
 * @template Row
 * @param {string} heading
 * @param {(row: Row) => Measure} measure
 * @param {(value: number) => string} write
 * @returns {Column<Row>}
 */
function measureColumn(heading, measure, write) {
  return {
    heading,
    key: (row) => measure(row)?.mean,
    cell: (row) => {
      const { mean, interval } = measure(row) ?? {};
      const hasSpread = interval && write(interval[0]) !== write(interval[1]);

      return element(
        "span",
        {},
        orDash(mean, write),
        element(
          "small",
          {},
          hasSpread ? `${write(interval[0]).replace("%", "")}–${write(interval[1])}` : "",
        ),
      );
    },
  };
}

/**
 * @param {Element} main
 * @param {CompareData} data
 */
export function showComparison(main, { comparison }) {
  const results = comparison.results
    .map((showing, i) => ({ ...showing, seconds: comparison.timing.results[i] }))
    .filter(({ repeats }) => repeats > 0);
  const methods = [...new Set(results.map(({ method }) => method))];
  const sides = [false, true].map((side) =>
    results.filter(({ independent }) => independent === side),
  );

  if (results.length === 0) {
    return;
  }

  const row = addRow(main);
  if (sides.some((side) => new Set(side.map(({ method }) => method)).size < side.length)) {
    sides.filter(({ length }) => length > 0).forEach((side) => addSweep(row, side, methods));
  } else {
    addEffort(row, results);
    addGoodChoices(row, results);
  }

  addTable(
    addSection(main, "Every measure", "Each has its 95% interval beneath it."),
    "Methods",
    results,
    [...results.keys()],
    [
      { heading: "Method", key: (s) => s.method, cell: (s) => s.method },
      { heading: "Numbers", key: numbersOf, cell: numbersOf, isText: true },
      { heading: "Budget", key: (s) => s.budget, cell: (s) => orDash(s.budget, countWords) },
      { heading: "Repeats", key: (s) => s.repeats, cell: (s) => countWords(s.repeats) },
      measureColumn("Correct", (s) => s.correct, percentWords),
      measureColumn("Good", (s) => s.good, percentWords),
      measureColumn("Held", (s) => s.held, percentWords),
      measureColumn("Cost", (s) => s.opportunity_cost, roughly),
      measureColumn("Gap", (s) => s.gap, roughly),
      measureColumn("Trials", (s) => s.trials, countWords),
      measureColumn(
        "ms",
        (s) => s.seconds,
        (seconds) => roughly(1000 * seconds),
      ),
    ],
  );
}
