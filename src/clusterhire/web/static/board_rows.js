// What each row of the timeline looks like. Days count from the board's first.
import { linksInWords } from "./board_links.js";
import { h } from "./dom.js";
import { amount, count, dayInWords, daysBetween, later, percent, today } from "./format.js";

const [ROW, OPEN_ROW, LANE, LOADS, ABOVE_OPEN] = [30, 40, 22, 19, 9];
const SPANS = { booking: "Booking", leave: "Leave" };

const at = (board, day) => (day * board.week) / 7;
const place = (board, from, to) => {
  const [left, right] = [Math.max(0, from), Math.min(to + 1, 7 * board.data.weeks)];
  return `left: ${at(board, left)}px; width: ${Math.max(3, at(board, right - left))}px;`;
};
const period = ({ data }, { from, to }) =>
  `${dayInWords(later(data.first, from))} to ${dayInWords(later(data.first, to))}`;

// Spans that overlap get a lane each.
function lanesOf(person) {
  if (person.lanes === undefined) {
    const ends = [];
    person.spans.sort((a, b) => a.from - b.from);
    for (const span of person.spans) {
      const free = ends.findIndex((end) => end < span.from);
      ends[(span.lane = free < 0 ? ends.length : free)] = span.to;
    }
    person.lanes = ends.length;
  }
  return person.lanes;
}

export function heightOf({ person, open }) {
  if (open) return Math.max(OPEN_ROW, LANE * lanesOf(open) + 2 * ABOVE_OPEN);
  return person ? LOADS + LANE * Math.max(1, lanesOf(person)) + 3 : ROW;
}

export function rowElement(board, number) {
  const row = board.rows[number];
  const attributes = { "data-row": number, style: `top: ${board.tops[number]}px; height: ${heightOf(row)}px` };
  if (row.heading) return h("div.board-row.group", attributes, h("h2", {}, row.heading));
  if (row.open) return h("div.board-row", attributes, openLabel(row.open), h("div.lane", {}, spanBars(board, row)));
  const [kind, { name }] = row.project ? ["project", row.project] : ["expert", row.person];
  const outside = row.person?.kind !== "staff" && row.person?.kind;
  const note =
    row.free === undefined
      ? outside && h("small.kind", {}, outside)
      : h("small", {}, `${count(row.free, "day")} free`, outside && h("span.kind", {}, `, ${outside}`));
  const links = row.project ? board.links.get(name).length : 0;
  const label = h(
    "button.label",
    { type: "button", id: `${kind}:${name}`, title: name, "aria-description": links > 0 && linksInWords(board, name) },
    h("span", {}, name),
    note,
    links > 0 && h("small.link-count", { "aria-hidden": "true" }, count(links, "link")),
  );
  const content = row.project
    ? projectBar(board, row.project)
    : [h("div.loads", { "aria-hidden": "true" }, weekCells(board, row.person)), spanBars(board, row)];
  return h(
    `div.board-row${row.project?.taken === false ? ".turned-down" : ""}${row.project && name === board.selected ? ".selected" : ""}`,
    attributes,
    label,
    h("div.lane", {}, content),
  );
}

function openLabel({ name, project }) {
  const attributes = { type: "button", id: `open:${JSON.stringify([project, name])}`, title: `${name} on ${project}` };
  return h("button.label", attributes, h("span", {}, name), h("small.kind", {}, project));
}

function projectBar(board, project) {
  const [due, isPinned] = [
    project.from - 7 * project.slip,
    board.pins.start[project.name] === later(board.data.first, project.start),
  ];
  const standing = project.signed ? "signed" : project.taken ? "taken" : "not taken";
  const word = ["begun", "over"].includes(project.standing) ? project.standing : standing;
  const words = `${project.name}, ${word}, ${period(board, project)}${isPinned ? ", pinned" : ""}`;
  const room = place(board, due, project.to + 7 * (project.most_slip - project.slip));
  const attributes = {
    type: "button",
    id: `bar:${project.name}`,
    style: place(board, project.from, project.to),
    title: words,
    "aria-label": words,
    "aria-description": linksInWords(board, project.name) || null,
  };
  return [
    project.most_slip > 0 && h("i.room", { style: room, title: "How far it may slip" }),
    h(
      `button.bar.${standing.replace(" ", "-")}${project.begun ? ".fixed" : ""}${isPinned ? ".pinned" : ""}`,
      attributes,
      h("span", {}, amount(project.profit), standing !== "taken" && ` · ${word}`),
    ),
  ];
}

// A task as the server knows it. An open seat has no expert.
export function taskIn(board, { person, open }, number) {
  const span = (person ?? open).spans[number];
  const [start, end] = [span.from, span.to].map((day) => later(board.data.first, day));
  return { ...span, expert: person?.name ?? null, start, end };
}

function isPinnedIn(pins, { project, role, expert, start, end, part }) {
  const own = JSON.stringify([project, role, expert, ...(part ? [start, end] : [])]);
  return (part ? pins.assign_part : pins.assign).some((pin) => JSON.stringify(pin.slice(0, 5)) === own);
}

function spanBars(board, row) {
  return (row.person ?? row.open).spans.map((span, number) => {
    const style = `${place(board, span.from, span.to)} top: ${(row.open ? ABOVE_OPEN : LOADS) + LANE * span.lane}px`;
    const share = span.kind === "leave" ? "" : ` ${percent(span.load)}`;
    const hasRoom = (pixels) => at(board, span.to + 1 - span.from) > pixels;
    if (span.kind !== "task") {
      const title = `${SPANS[span.kind]}${share}, ${period(board, span)}`;
      return h(
        `span.bar.${span.kind}`,
        { style, title, role: "img", "aria-label": title },
        hasRoom(40) && SPANS[span.kind] + share,
      );
    }
    const task = taskIn(board, row, number);
    const isPinned = isPinnedIn(board.pins, task);
    const title = [
      `${task.expert ?? "Open seat"}: ${span.part ? "part of " : ""}${span.role} on ${span.project},${share}`,
      period(board, span),
      span.away && `${count(span.away, "day")} of it in leave`,
      isPinned && "pinned",
      span.past && "over",
    ]
      .filter(Boolean)
      .join(", ");
    const identity = [task.expert, span.project, span.role, ...(span.part || row.open ? [number] : [])];
    const attributes = {
      type: "button",
      id: `task:${JSON.stringify(identity)}`,
      "data-span": number,
      style,
      title,
      "aria-label": title,
    };
    return h(
      `button.bar.task${row.open ? ".open-seat" : ""}${span.part ? ".part" : ""}${span.past ? ".fixed.past" : ""}${isPinned ? ".pinned" : ""}`,
      attributes,
      h("span", {}, row.open ? `Open${hasRoom(90) ? share : ""}` : `${span.project} · ${span.role}${share}`),
    );
  });
}

function visibleWeeks({ weeks: [first, after] }) {
  return Array.from({ length: Math.max(0, after - first) }, (_, step) => first + step);
}

export function weekCells(board, { load }) {
  const cell = (week) =>
    h(
      load[week] < 0 ? "span.away" : "span",
      { style: `left: ${week * board.week}px; --load: ${load[week]}` },
      load[week] < 0 ? "–" : load[week],
    );
  return visibleWeeks(board)
    .filter((week) => load[week] !== 0)
    .map(cell);
}

export function scaleOf(board) {
  const weeks = visibleWeeks(board).map((week) => [week, later(board.data.first, 7 * week)]);
  const months = new Set(weeks.flatMap(([, day]) => [day, later(day, 6)]).map((day) => `${day.slice(0, 8)}01`));
  const month = (day) => {
    const from = daysBetween(board.data.first, day);
    const days = daysBetween(day, `${later(day, 32).slice(0, 8)}01`);
    return h("span.month", { style: place(board, from, from + days - 1) }, dayInWords(day).slice(2));
  };
  const cells = weeks.map(([week, day]) =>
    h("span.week", { style: `left: ${week * board.week}px` }, Number(day.slice(8))),
  );
  const now = todayOn(board) !== null && h("span.today", { style: `left: ${at(board, todayOn(board))}px` }, "Today");
  return [h("div.label", {}, "Week of"), h("div.lane", {}, [...months].map(month), cells, now)];
}

// The day that a rolled plan is made from stands for today.
export function todayOn({ data }) {
  const day = data.as_of ?? daysBetween(data.first, today());
  return day >= 0 && day < 7 * data.weeks ? day : null;
}

export function bandsOf(board) {
  const holidays = board.data.holidays.map((span) =>
    h("i", { style: place(board, span.from, span.to), title: `Holiday, ${period(board, span)}` }),
  );
  const past = board.data.as_of > 0 ? [h("i.history", { style: place(board, 0, board.data.as_of - 1) })] : [];
  const now = todayOn(board) === null ? [] : [h("i.today", { style: `left: ${at(board, todayOn(board))}px` })];
  return [...holidays, ...past, ...now];
}
