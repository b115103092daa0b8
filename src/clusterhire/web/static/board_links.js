// The links of one project, drawn over the timeline and said in words. Lines and their ends differ, and not colours.
import { listing } from "./format.js";

const MOST_DRAWN = 40;
// In pixels: the middle of a row, half a bar, a line's end, and how far from a bar each kind runs.
const [MIDDLE, HALF_BAR, END] = [14, 10, 7];
const GAPS = { needs: 3, follows: 5, rival: 7 };

// `says` is for a link from the project, and `said` for one to it.
export const LINKS = {
  needs: { label: "Needs", says: "needs", said: "is needed by" },
  follows: { label: "Follows", says: "follows", said: "is followed by" },
  rival: { label: "Rival", says: "is a rival of", said: "is a rival of" },
};
// Each is drawn for a line that arrives from the left, at 0,0.
const ENDS = { needs: "M-8 0l4-4l4 4l-4 4z", follows: "M-8-4L0 0L-8 4z", rival: "M-8-4l8 8m0-8l-8 8" };

function svg(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

// By project: its own links and those that lead to it, as { kind, other, isOwn }.
export function linksByProject(projects) {
  const links = new Map(projects.map(({ name }) => [name, new Map()]));
  const add = (name, kind, other, isOwn) =>
    links.get(name).set(JSON.stringify([LINKS[kind][isOwn ? "says" : "said"], other]), { kind, other, isOwn });
  for (const { name, links: own } of projects) for (const { to, kind } of own) add(name, kind, to, true);
  for (const { name, links: own } of projects) for (const { to, kind } of own) add(to, kind, name, false);
  return new Map([...links].map(([name, own]) => [name, [...own.values()]]));
}

const verbOf = ({ kind, isOwn }) => LINKS[kind][isOwn ? "says" : "said"];

function grouped(links, keyOf, valueOf) {
  const groups = new Map();
  for (const link of links) groups.set(keyOf(link), [...(groups.get(keyOf(link)) ?? []), valueOf(link)]);
  return [...groups];
}

export function linksInWords(board, name) {
  const groups = grouped(board.links.get(name) ?? [], verbOf, (link) => link.other);
  return groups.length ? `${name} ${groups.map(([verb, others]) => `${verb} ${listing(others)}`).join("; ")}.` : "";
}

export function linkSample(kind) {
  const line = svg("path", { class: `line ${kind}`, d: "M0 6H24" });
  const end = svg("path", { class: `end ${kind}`, d: ENDS[kind], transform: "translate(31 6)" });
  return svg("svg", { class: "link-sample", width: 32, height: 12, "aria-hidden": "true" }, line, end);
}

export const linkLayer = () => svg("svg", { class: "links", "aria-hidden": "true" });

// A project that the filters hide gets no line, but is still in the words.
export function linkShapes(board, name) {
  const bars = new Map();
  for (const [at, { project }] of board.rows.entries()) {
    if (!project) continue;
    const [left, right] = [project.from, project.to + 1].map((day) => (day * board.week) / 7);
    bars.set(project.name, { left, right, y: board.tops[at] + MIDDLE });
  }
  const links = bars.has(name) ? board.links.get(name).filter(({ other }) => bars.has(other)) : [];
  const distance = ({ other }) => Math.abs(bars.get(other).y - bars.get(name).y);
  const nearest = links.toSorted((a, b) => distance(a) - distance(b)).slice(0, MOST_DRAWN);
  return nearest.flatMap(({ kind, other, isOwn }) => {
    const [own, theirs] = [bars.get(name), bars.get(other)];
    return isOwn || kind === "rival" ? shapesOf(kind, own, theirs) : shapesOf(kind, theirs, own);
  });
}

// Lines run down the columns, and sideways only in the gap beside the subject's bar, so that they hide little.
function shapesOf(kind, subject, object) {
  const draw = (d, x, y, angle) => [
    svg("path", { class: "halo", d }),
    svg("path", { class: `line ${kind}`, d }),
    svg("path", { class: `end ${kind}`, d: ENDS[kind], transform: `translate(${x} ${y}) rotate(${angle})` }),
  ];
  const down = Math.sign(object.y - subject.y);
  const gap = subject.y + down * (HALF_BAR + GAPS[kind]);
  if (kind === "follows") {
    // From the end of the earlier to the start of the later, as in a Gantt chart.
    const [out, back] = [object.right + 5, subject.left - END - 5];
    const detour = out > back ? `V${gap}H${back}` : "";
    return draw(
      `M${object.right} ${object.y}H${out}${detour}V${subject.y}H${subject.left - END}`,
      subject.left,
      subject.y,
      0,
    );
  }
  // Each kind meets the bars at its own place, so that two links between one pair lie apart.
  const inset = ({ left, right }) => Math.min((right - left) / 2, kind === "needs" ? 10 : 24);
  const nearest = (bar, x) => Math.max(bar.left + inset(bar), Math.min(x, bar.right - inset(bar)));
  const endX = nearest(object, nearest(subject, Infinity));
  const endY = object.y - down * HALF_BAR;
  const d = `M${nearest(subject, endX)} ${subject.y + down * HALF_BAR}V${gap}H${endX}V${endY - down * END}`;
  return draw(d, endX, endY, 90 * down);
}
