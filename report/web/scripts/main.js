// Reads the page's data, and shows what its kind calls for.
import { showComparison } from "./compare.js";
import { addSection, element, makePicker } from "./dom.js";
import { showExecution } from "./execute.js";
import { addExplanation } from "./explain.js";
import { addHistory } from "./history.js";
import { addMap, drawRoutes, looksOfRoutes, makeLegend } from "./map.js";
import { Player } from "./player.js";
import { addRiskPlots, addRouteTable, makeRouteMenu } from "./routes.js";
import { showSelection } from "./select.js";
import { standingOrder } from "./table.js";

/**
 * @param {Element} main
 * @param {RouteData} data
 */
function showRoutes(main, data) {
  const { routes, criterion } = data.result;

  // An explanation has run many more trials of its route than the plan did.
  if (data.explanation) {
    const {
      route: { mean, interval, arrival },
      trials,
    } = data.explanation;

    Object.assign(routes[data.atlas.focus], { mean, interval, arrival, trials });
  }

  const order = standingOrder(routes, criterion === "variance");
  const picker = makePicker(data.atlas.focus);
  const [left, side] = [
    element("div"),
    element("div", { class: "side" }, makeLegend(data.atlas, looksOfRoutes(data.atlas, routes))),
  ];

  addSection(main, "Map").append(element("div", { class: "atlas" }, left, side));

  const scene = addMap(left, data.atlas);
  drawRoutes(scene.map, data, picker);
  side.prepend(makeRouteMenu(routes, order, picker));
  if (data.worlds.length > 0) {
    new Player(left, side, { ...data, names: routes.map(({ name }) => name) }, scene, picker);
  }
  if (data.explanation) {
    addExplanation(main, data.explanation);
  }
  addRouteTable(main, data, order, picker);
  addRiskPlots(main, data, picker);
  addHistory(main, routes, order, data, picker);
}

function showPage() {
  const main = document.querySelector("main");
  const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

  if (main) {
    const shows = { select: showSelection, compare: showComparison, execute: showExecution };

    (Object.entries(shows).find(([kind]) => kind === main.dataset.kind)?.[1] ?? showRoutes)(
      main,
      data,
    );
  }
}

showPage();
