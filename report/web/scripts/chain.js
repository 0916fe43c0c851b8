// The Markov chain between the kinds of trial, as bands that flow from each stage to the next.
import { BLUE, GREY, VERMILION } from "./charts.js";
import { element, svgElement } from "./dom.js";
import { addTable } from "./table.js";
import { durationWords, orDash, percentWords } from "./words.js";

const FLOW = { width: 900, height: 230, bar: 14, gap: 16, top: 30 };

/** @param {string} state */
function colourOfState(state) {
  return { arrived: BLUE, lost: VERMILION, late: "#e69f00" }[state] ?? GREY;
}

/**
 * @param {Courses["stages"]} stages
 * @returns {{state: ChainState, x: number, y: number, filled: number}[][]}
 */
function placeStates(stages) {
  return stages.map(({ states }, column) => {
    let y = FLOW.top;

    return states.map((state) => {
      const node = {
        state,
        x: 4 + (column * (FLOW.width - 120)) / (stages.length - 1),
        y,
        filled: 0,
      };

      y += state.share * FLOW.height + FLOW.gap;
      return node;
    });
  });
}

/** @param {ReturnType<typeof placeStates>} columns */
function drawBands(columns) {
  return columns.slice(0, -1).flatMap((nodes, column) =>
    nodes.flatMap(({ state, x, y }) => {
      let from = y;

      return columns[column + 1].flatMap((next) => {
        const chance = state.next[next.state.state] ?? 0;
        const width = chance * state.share * FLOW.height;
        const [start, end] = [from + width / 2, next.y + next.filled + width / 2];
        const middle = (x + FLOW.bar + next.x) / 2;

        from += width;
        next.filled += width;
        return chance === 0
          ? []
          : svgElement(
              "path",
              {
                d: `M${x + FLOW.bar} ${start}C${middle} ${start} ${middle} ${end} ${next.x} ${end}`,
                stroke: colourOfState(next.state.state),
                "stroke-width": Math.max(width, 0.7),
                fill: "none",
                opacity: 0.3,
              },
              svgElement(
                "title",
                {},
                `${state.state} to ${next.state.state}: ${percentWords(chance)}`,
              ),
            );
      });
    }),
  );
}

/** @param {Courses["stages"]} stages */
function drawChain(stages) {
  const columns = placeStates(stages);
  const height =
    FLOW.top + FLOW.height + FLOW.gap * Math.max(...columns.map(({ length }) => length));
  const bars = columns.flat().flatMap(({ state, x, y }) => [
    svgElement("rect", {
      x,
      y,
      width: FLOW.bar,
      height: Math.max(state.share * FLOW.height, 1),
      fill: colourOfState(state.state),
    }),
    svgElement(
      "text",
      { x: x + FLOW.bar + 4, y: y + (state.share * FLOW.height) / 2 + 4 },
      `${state.state} ${percentWords(state.share)}`,
    ),
  ]);
  const times = stages.map(({ time }, column) =>
    svgElement(
      "text",
      { x: columns[column][0].x, y: 16, "font-weight": 600 },
      time === null ? "in the end" : durationWords(time),
    ),
  );

  return svgElement(
    "svg",
    {
      class: "flow",
      viewBox: `0 0 ${FLOW.width} ${height}`,
      role: "img",
      "aria-label": "How trials flow between the kinds in the table below",
    },
    ...drawBands(columns),
    ...bars,
    ...times,
  );
}

/**
 * @param {Element} parent
 * @param {Courses} courses
 */
export function addChain(parent, { stages, events }) {
  const kinds = stages.flatMap(({ time, states }) =>
    states.filter(({ has }) => has).map((state) => ({ ...state, time: time ?? 0 })),
  );
  const list = (/** @type {number[] | undefined} */ marks) =>
    marks?.map((i) => events[i].text).join("; ") || "–";
  const details = element("details", {}, element("summary", {}, "What each letter stands for"));

  parent.append(
    element(
      "div",
      { class: "scroller", tabindex: "0", role: "region", "aria-label": "The chain" },
      drawChain(stages),
    ),
    details,
  );
  addTable(
    details,
    "Kinds of trial",
    kinds,
    [...kinds.keys()],
    [
      {
        heading: "Kind",
        key: (k) => k.time,
        cell: (k) => `${k.state} at ${durationWords(k.time)}`,
      },
      { heading: "Trials", key: (k) => k.share, cell: (k) => percentWords(k.share) },
      { heading: "So far", cell: (k) => list(k.has), isText: true },
      { heading: "But not", cell: (k) => list(k.lacks), isText: true },
      {
        heading: "Way covered",
        key: (k) => k.covered,
        cell: (k) => orDash(k.covered, percentWords),
      },
      { heading: "Risk run", key: (k) => k.risk, cell: (k) => orDash(k.risk, percentWords) },
      {
        heading: "Go on to arrive",
        key: (k) => k.arrival,
        cell: (k) => orDash(k.arrival, percentWords),
      },
    ],
  );
}
