// What a page's data holds. docs/reference/output.md and docs/reference/explain.md describe the parts that --json gives.

declare const Chart: typeof import("chart.js").Chart;

type Interval = [number, number];
type Status = "best" | "open" | "eliminated" | "blocked";

interface Estimate {
  name: string;
  status: Status;
  trials?: number;
  mean?: number | null;
  interval?: Interval | null;
  value?: number | null;
  value_interval?: Interval | null;
}

interface Route extends Estimate {
  drawn: boolean;
  blockage?: string;
  length: number;
  duration: number;
  speed: number;
  departure: number;
  arrival?: number | null;
  safety?: string;
}

interface Result {
  best?: string | null;
  criterion?: string;
  frame: "globe" | "plane";

  shortest?: { name: string };
  routes: Route[];
}

interface Career {
  eliminatedAt: number;
  /** Each is the count of trials, the mean, and the ends of its interval. */
  milestones: [number, number, number | null, number | null][];
}

/** Points come as x, y, x, y, in the atlas's unit. */
interface Shape {
  rings: number[][];
  lines: number[][];
}

interface Look {
  legend: string;
  stroke: string;
  width: number;
  dashes: string;
  fill: string;
  opacity: number;
}

interface Figure extends Shape {
  look: string;
  name?: string;
  chance?: number;
}

interface Landmark {
  name: string;
  role: string;
  point: number[];
  properties: string[];
  core?: Shape & { origin: number[] };
}

interface Shading {
  isForecast: boolean;
  colour: string;
  legend: string;
  box: number[];
  columns: number;
  shades: string;
}

interface Trail {
  line: number[];
  worlds: number;
  risk: number[];
}

interface Atlas {
  unit: number;
  focus: number;
  view: number[];
  looks: Record<string, Look>;
  figures: Figure[];
  landmarks: Landmark[];
  shadings: Shading[];
  trails: Trail[];
}

/** A path comes as time, x, y, time, x, y. */
interface Thing {
  exists: boolean;
  look: string;
  radius: number;
  path: number[];
  cued?: boolean;
  growth?: number;
  from?: number;
  until?: number | null;
  fireRange?: number;
  flames?: Flames;
}

/** A character for each cell, by rows from the north: "0" plus the steps until it catches. */
interface Flames {
  box: number[];
  columns: number;
  step: number;
  burnsFor: number | null;
  times: string;
}

type Happening = [time: number, kind: string, landmark: number | null, words: string];

interface Play {
  end: number;
  lost: boolean;
  ending: string;
  score: number;
  arrival: number;
  path: number[];
  chases: { landmark: number | null; path: number[] }[];
  events: Happening[];
  untold: number;
  /** In a mission that replans: each route, from when it was taken. */
  routes?: { time: number; line: number[] }[];
}

interface World {
  world: number;
  title: string;
  windSpeed: number;
  windHeading: number;
  plays: (Play | null)[];
  things: (Thing | null)[];
}

interface Finding {
  text: string;
}

interface Harm extends Finding {
  loss: number;
  share: number;
  cost: number;
}

interface Input extends Finding {
  feature: string;
  property: string;
}

interface Driver extends Input {
  unit: string;
  share: number;
  curve: {
    value?: number | string;
    east?: number;
    north?: number;
    mean: number | null;
    error: number | null;
  }[];
}

interface ChainState {
  state: string;
  share: number;
  covered?: number;
  risk?: number;
  arrival?: number;
  has?: number[];
  lacks?: number[];
  next: Record<string, number>;
}

interface Courses extends Finding {
  typical: Finding[];
  events: Finding[];
  stages: { time: number | null; states: ChainState[] }[];
}

interface Explanation {
  trials: number;
  route: Finding & { name: string; mean: number; interval: Interval; arrival: number };
  loss: Finding & { chance: number; hazards: (Harm & { name: string })[]; legs: Harm[] };
  drivers: Finding & { inputs: Driver[] };
  learning: Finding & { inputs: (Input & { value: number })[] };
  runner_up: Finding & { conditions: Finding[] };
  dependencies: Finding & {
    strongest: (Finding & { events: Finding[]; fails: number; fails_otherwise: number })[];
  };
  courses: Courses;
}

interface RouteData {
  result: Result;
  explanation?: Explanation;
  confidence: number;
  scale: number;
  careers: Career[];
  atlas: Atlas;
  worlds: World[];
}

interface Policy extends Estimate {
  policy: "never" | "news" | "interval";
  every: number | null;
  pressure: number;
  thinking: number;
  thinks_for: number;
  route: string;
  gain: number | null;
  gain_interval: Interval | null;
  arrival: number | null;
  replans: number | null;
  changes: number | null;
  halted: number | null;
}

interface ExecuteData {
  execution: { worlds: number; policies: Policy[] };
  confidence: number;
  scale: number;
  sensingRange: number;
  /** The policy to show first, and for each the index of its route among the atlas's trails. */
  first: number;
  openings: number[];
  atlas: Atlas;
  worlds: World[];
}

/** What a player needs. The names are of the routes or policies that a world has plays for. */
interface Show {
  atlas: Atlas;
  worlds: World[];
  scale: number;
  names: string[];
  sensingRange?: number;
}

interface SelectData {
  decision: {
    criterion: string;
    minimize: boolean;
    alternatives: (Estimate & { deviation: number | null; versus_best?: Interval })[];
  };
  confidence: number;
  careers: Career[];
}

type Measure = { mean: number; interval: Interval | null } | null;

interface Showing {
  method: string;
  independent: boolean;
  budget: number | null;
  repeats: number;
  correct: Measure;
  good: Measure;
  held: Measure;
  opportunity_cost: Measure;
  gap: Measure;
  trials: Measure;
}

interface CompareData {
  comparison: { confidence: number; results: Showing[]; timing: { results: Measure[] } };
}

interface Column<Row> {
  heading: string;
  cell: (row: Row) => string | Node;
  /** What to sort by. A column without one cannot be sorted. */
  key?: (row: Row) => number | string | null | undefined;
  isText?: boolean;
}

/** Which route is picked out. The parts of a page share one. */
interface Picker {
  index: number;
  set: (index: number) => void;
  /** Calls the listener now, and after each change. */
  follow: (listener: (index: number) => void) => void;
}
