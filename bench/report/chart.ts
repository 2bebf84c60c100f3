import { type RuntimeName, RUNTIMES } from "../http/machine.ts";
import { CONTESTANTS } from "../http/roster.ts";
import { ratioOf } from "./cells.ts";
import { type Heat, heatOf, measuredAxes } from "./http-tables.ts";
import type { Results } from "./results.ts";

const WIDTH = 880, MARGIN = 20, TOP = 92;
const LINE = 17, NAME_WIDTH = 52, VALUE_WIDTH = 38, GUTTER = 24, TITLE_HEIGHT = 26, GAP = 12;
const SHOWN = CONTESTANTS.filter(({ role }) => role === "crax" || role === "peer");

// It has its own background, since a page's theme need not follow the system's.
const STYLE = `
svg { --paper: #fff; --ink: #1f2328; --soft: #59636e; --rule: #d1d9e0; --peer: #b6bfc9; --crax: #d9480f }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #f0f6fc; --soft: #9198a1; --rule: #30363d; --peer: #4d5661; --crax: #ff8a4c }
}
text { font: 12px system-ui, sans-serif; fill: var(--soft) }
.title { font-size: 17px } .heading { font-size: 14px }
.title, .heading, .strong { font-weight: 600; fill: var(--ink) }
.paper { fill: var(--paper); stroke: var(--rule) } .rule { stroke: var(--rule) }
.peer { fill: var(--peer) } .crax { fill: var(--crax) }
.baseline { stroke: var(--soft); stroke-dasharray: 3 3 }`;

function label(content: string, { x, y, style = "" }: { x: number; y: number; style?: string }) {
  return `<text x="${Math.round(x)}" y="${y}"${style && ` class="${style}"`}>${content}</text>`;
}

function share(heat: Heat, name: string): number | undefined {
  return ratioOf(heat(name), heat("bare"));
}

interface Frame {
  x: number;
  y: number;
  width: number;
  /** The share that fills the frame. */
  most: number;
}

function panel(heat: Heat, { x, y, width, most }: Frame): string[] {
  const left = x + NAME_WIDTH + VALUE_WIDTH, room = x + width - GUTTER - left;
  const present = SHOWN.filter(({ name }) => heat(name));
  const bars = present.flatMap(({ name, title, role }, index) => {
    const top = y + index * LINE, style = role === "crax" ? "strong" : "";
    const value = share(heat, name);
    const length = ((value ?? 0) / most * room).toFixed(1);
    const text = heat(name)!.error ? "failed" : value?.toFixed(2) ?? "";
    return [
      label(title, { x, y: top + 11, style }),
      `<rect class="${role}" x="${left}" y="${top + 1}" width="${length}" height="12" rx="2"/>`,
      label(text, { x: x + NAME_WIDTH, y: top + 11, style }),
    ];
  });
  const one = (left + room / most).toFixed(1);
  return [...bars, `<path class="baseline" d="M${one} ${y - 2}v${present.length * LINE + 1}"/>`];
}

/** Each framework's share of the hand-written handler, by workload and runtime. */
export function drawChart(results: Results): string {
  const { runtimes, workloads } = measuredAxes(results);
  const heats = (runtime: RuntimeName) =>
    workloads.map(({ name }) => heatOf(results, runtime, name));
  const shares = runtimes.flatMap(heats)
    .flatMap((heat) => SHOWN.map(({ name }) => share(heat, name) ?? 0));
  const most = Math.max(1, ...shares);
  const width = Math.floor((WIDTH - 2 * MARGIN) / runtimes.length);
  const rowHeight = TITLE_HEIGHT + SHOWN.length * LINE + GAP;
  const height = TOP + workloads.length * rowHeight + 4;
  const title = "Throughput as a share of a hand-written handler";
  const subtitle = "Requests per second of server CPU time. Longer is faster. " +
    "The dashed line is the hand-written handler.";

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}\n</style>`,
    `<rect class="paper" x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="8"/>`,
    label(title, { x: MARGIN, y: 32, style: "title" }),
    label(subtitle, { x: MARGIN, y: 52 }),
    ...runtimes.map((name, column) =>
      label(RUNTIMES[name], { x: MARGIN + column * width, y: TOP - 9, style: "heading" })
    ),
    ...workloads.flatMap((workload, row) => {
      const y = TOP + row * rowHeight;
      return [
        `<path class="rule" d="M${MARGIN} ${y + 0.5}H${WIDTH - MARGIN}"/>`,
        label(workload.title, { x: MARGIN, y: y + 19, style: "strong" }),
        ...runtimes.flatMap((runtime, column) => {
          const frame = { x: MARGIN + column * width, y: y + TITLE_HEIGHT + 2, width, most };
          return panel(heatOf(results, runtime, workload.name), frame);
        }),
      ];
    }),
    "</svg>\n",
  ].join("\n");
}
