// The map, on Leaflet. Its coordinates are metres east and north of the middle of the trip.

import { element, svgElement } from "./dom.js";
import { percentWords, shortened } from "./words.js";

const MOST_LABELS = 30;
const STATIONS = ["start", "stop", "goal"];

/** What never differs between worlds. */
const GROUND = ["area", "zone", "obstacle", "fuel", "barrier"];

/**
 * @param {Atlas} atlas
 * @param {number[]} flat x, y, x, y
 */
export function toPlaces({ unit }, flat) {
  return Array.from({ length: flat.length / 2 }, (_, i) =>
    L.latLng(flat[2 * i + 1] * unit, flat[2 * i] * unit),
  );
}

/**
 * @param {Look} look
 * @param {number} [chance] that it is there
 * @returns {L.PolylineOptions}
 */
export function styleOf(look, chance = 1) {
  return {
    color: look.stroke,
    weight: look.width,
    dashArray: look.dashes || undefined,
    fill: look.opacity > 0,
    fillColor: look.fill,
    fillOpacity: look.opacity * (0.25 + 0.75 * chance),
    smoothFactor: 0.3,
  };
}

/**
 * Leaflet would take a string for markup.
 * @param {string} words
 */
function asText(words) {
  return element("span", {}, words);
}

/**
 * @param {Atlas} atlas
 * @param {Figure} figure
 * @param {L.Renderer} renderer
 */
function drawFigure(atlas, { look, name, chance, rings, lines }, renderer) {
  const parts = (rings.length > 0 ? rings : lines).map((part) => toPlaces(atlas, part));
  const isBackdrop = ["area", "reach", "drift", "lookout"].includes(look);
  const options = { ...styleOf(atlas.looks[look], chance), renderer, interactive: !isBackdrop };
  const layer = rings.length > 0 ? L.polygon(parts, options) : L.polyline(parts, options);

  if (name) {
    const words =
      chance === undefined ? name : `${name} (there ${percentWords(chance)} of the time)`;
    layer.bindTooltip(() => asText(words), { sticky: true });
  }
  return layer;
}

/**
 * @param {Atlas} atlas
 * @param {Shading} shading
 */
function drawShading(atlas, { colour, box, columns, shades }) {
  const canvas = element("canvas", { width: `${columns}`, height: `${shades.length / columns}` });
  const context = canvas.getContext("2d");

  for (let i = 0; context && i < shades.length; i++) {
    context.globalAlpha = 0.06 * Number(shades[i]);
    context.fillStyle = colour;
    context.fillRect(i % columns, Math.floor(i / columns), 1, 1);
  }
  return L.imageOverlay(canvas.toDataURL(), L.latLngBounds(toPlaces(atlas, box)), {
    pane: "tilePane",
  });
}

/**
 * A named place, which opens its properties.
 * @param {Atlas} atlas
 * @param {Landmark} landmark
 */
export function drawLandmark(atlas, { name, role, point, properties }) {
  const isStation = STATIONS.includes(role);
  const label = isStation || atlas.landmarks.length <= MOST_LABELS ? shortened(name) : "";
  const icon = L.divIcon({
    className: `landmark ${isStation ? "station" : role === "hazard" || role === "fire" ? "hazard" : "agent"}`,
    iconSize: [14, 14],
    html: asText(label),
  });

  return L.marker(toPlaces(atlas, point)[0], {
    icon,
    title: name,
    keyboard: label !== "",
  }).bindPopup(() =>
    element(
      "div",
      {},
      element("b", {}, name),
      ` (${role})`,
      ...properties.map((words) => element("div", {}, words)),
    ),
  );
}

/**
 * The part of a line between two shares of its length.
 * @param {L.LatLng[]} line
 * @param {number} from
 * @param {number} to
 */
function stretchOf(line, from, to) {
  const ends = [0];

  line.slice(1).forEach((place, i) => ends.push(ends[i] + L.CRS.Simple.distance(line[i], place)));

  const length = ends[line.length - 1];
  const at = (/** @type {number} */ share) => {
    const i = Math.max(
      ends.findIndex((end) => end >= share * length),
      1,
    );

    return between(
      line[i - 1],
      line[i],
      (share * length - ends[i - 1]) / (ends[i] - ends[i - 1]) || 0,
    );
  };
  return [
    at(from),
    ...line.filter((_, i) => ends[i] > from * length && ends[i] < to * length),
    at(to),
  ];
}

/**
 * @param {L.LatLng} a
 * @param {L.LatLng} b
 * @param {number} share
 */
export function between(a, b, share) {
  return L.latLng(a.lat + share * (b.lat - a.lat), a.lng + share * (b.lng - a.lng));
}

/**
 * A band along the route, as wide as the root of the chance of loss there. Each tenfold less in
 * all makes the whole band narrower, so that a trifling risk does not look grave.
 * @param {Atlas} atlas
 * @param {Trail} trail
 */
function drawRisk(atlas, { line, risk }) {
  const places = toPlaces(atlas, line);
  const most = Math.max(0, ...risk);
  const total = risk.reduce((sum, chance) => sum + chance, 0);
  const gravity = Math.max(1 + Math.log10(total) / 6, 0.1);
  const { stroke, width } = atlas.looks.risk;

  return risk.flatMap((chance, i) =>
    chance > 0.01 * most
      ? L.polyline(stretchOf(places, i / risk.length, (i + 1) / risk.length), {
          color: stroke,
          // At either end it must show round the mark of the station.
          weight:
            (i % (risk.length - 1) === 0 && chance === most ? 16 : 5) +
            gravity * (width - 2) * Math.sqrt(chance / most),
          pane: "risk",
          interactive: false,
        })
      : [],
  );
}

/**
 * @param {L.Map} map
 * @param {RouteData} data
 * @param {Picker} picker
 */
export function drawRoutes(map, { atlas, result }, picker) {
  const riskBand = L.layerGroup().addTo(map);
  const lookOf = (/** @type {Route} */ { status }) =>
    atlas.looks[status === "best" ? "chosen" : status === "blocked" ? "blocked" : "candidate"];

  const lines = result.routes.map((route, index) => {
    const places = toPlaces(atlas, atlas.trails[index].line);

    L.polyline(places, { weight: 12, opacity: 0, pane: "routes", className: "handle" })
      .bindTooltip(() => asText(route.name), { sticky: true })
      .on("click", () => picker.set(index))
      .addTo(map);
    return L.polyline(places, { pane: "routes", interactive: false }).addTo(map);
  });

  picker.follow((picked) => {
    result.routes.forEach((route, index) => {
      const isBest = route.status === "best";
      const isPicked = index === picked;

      lines[index].setStyle({
        ...styleOf(lookOf(route)),
        opacity: isBest || isPicked || route.drawn ? 1 : 0.45,
        ...(isPicked && !isBest ? styleOf(atlas.looks.picked) : {}),
      });
      lines[index].getElement()?.classList.toggle("picked", isPicked);
      if (isBest) {
        lines[index].bringToFront();
      }
    });
    lines[picked].bringToFront();
    riskBand.clearLayers();
    drawRisk(atlas, atlas.trails[picked]).forEach((layer) => riskBand.addLayer(layer));
    if (!map.getBounds().contains(lines[picked].getBounds())) {
      map.fitBounds(lines[picked].getBounds().pad(0.08), { animate: false });
    }
  });
}

/** @param {Look} look */
function legendItem({ legend, stroke, width, dashes, fill, opacity }) {
  const key = svgElement("path", {
    d: opacity > 0 ? "M1 1h24v12h-24z" : "M1 7h24",
    stroke,
    "stroke-width": Math.min(width, 10),
    "stroke-dasharray": dashes || "none",
    "stroke-opacity": width > 10 ? 0.7 : 1,
    fill,
    "fill-opacity": opacity,
  });

  return element(
    "li",
    {},
    svgElement("svg", { width: 26, height: 14, "aria-hidden": "true" }, key),
    legend,
  );
}

/**
 * @param {Atlas} atlas
 * @param {Route[]} routes
 */
export function looksOfRoutes(atlas, routes) {
  const { chosen, picked, candidate, blocked, risk } = atlas.looks;
  const has = (/** @type {Status} */ wanted) => routes.some(({ status }) => status === wanted);

  return [
    ...(has("best") ? [chosen] : []),
    ...(routes.length > 1 || !has("best") ? [picked, candidate] : []),
    ...(has("blocked") ? [blocked] : []),
    { ...risk, legend: "where its risk lies" },
  ];
}

/**
 * @param {Atlas} atlas
 * @param {Look[]} first before those of the scenario's features
 */
export function makeLegend(atlas, first) {
  const { candidate } = atlas.looks;
  const looks = [
    ...first,
    ...[...new Set(atlas.figures.map(({ look }) => atlas.looks[look]))].reverse(),
    ...atlas.shadings.map(({ legend, colour }) => ({
      ...candidate,
      legend,
      width: 0,
      fill: colour,
      opacity: 0.4,
    })),
  ];

  return element("ul", { class: "legend", "aria-label": "Legend" }, ...looks.map(legendItem));
}

/**
 * @param {Element} parent
 * @param {Atlas} atlas
 * @returns {{map: L.Map, forecast: L.LayerGroup}} the forecast is all that a world replaces
 */
export function addMap(parent, atlas) {
  const view = L.latLngBounds(toPlaces(atlas, atlas.view));
  const [width, height] = [view.getEast() - view.getWest(), view.getNorth() - view.getSouth()];
  const frame = element("div", {
    class: "map",
    style: `aspect-ratio: ${width / height}`,
    role: "group",
    "aria-label": "Map. The arrow keys pan, and plus and minus zoom.",
  });

  parent.append(frame);

  const fitting = Math.log2(600 / Math.max(width, height));
  const map = L.map(frame, {
    crs: L.CRS.Simple,
    minZoom: Math.floor(fitting - 2),
    maxZoom: Math.ceil(fitting + 5),
    zoomSnap: 0,
    zoomDelta: 0.5,
    attributionControl: false,
    scrollWheelZoom: false,
  }).fitBounds(view, { padding: [24, 0] });

  // The wheel scrolls the page until the map is wanted.
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
  ["world", "risk", "routes", "movers"].forEach((name, i) => {
    map.createPane(name).style.zIndex = `${410 + 10 * i}`;
  });

  const renderer = L.canvas({ padding: 0.5 });
  const forecast = L.layerGroup().addTo(map);

  for (const shading of atlas.shadings) {
    drawShading(atlas, shading).addTo(shading.isForecast ? forecast : map);
  }
  for (const figure of atlas.figures) {
    drawFigure(atlas, figure, renderer).addTo(GROUND.includes(figure.look) ? map : forecast);
  }
  for (const landmark of atlas.landmarks) {
    drawLandmark(atlas, landmark).addTo(STATIONS.includes(landmark.role) ? map : forecast);
  }
  return { map, forecast };
}
