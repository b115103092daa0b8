// The main view of a plan over dates, and its filters.
import { boardOn } from "./board.js";
import { LINKS, linkSample } from "./board_links.js";
import { showAddPeople } from "./data_dialogs.js";
import { button, field, h, redraw, select } from "./dom.js";
import { amount, count, monthOf } from "./format.js";
import { loader } from "./loader.js";
import { ask } from "./session.js";
import { summary } from "./summary.js";

const SHOWN = [
  ["", "Projects and people"],
  ["projects", "Projects"],
  ["people", "People"],
];
const KEY = {
  signed: "Signed",
  taken: "Taken",
  "not-taken": "Not taken",
  task: "Task",
  "task.part": "Part of a role",
  "open-seat": "Open seat",
  booking: "Booking",
  leave: "Leave",
};
const KINDS = ["staff", "candidate", "contractor"]; // in the order of their rows

export function timelineView() {
  const [head, hint] = [summary(), h("span", { role: "status" })];
  const [which, skill, month] = [select(SHOWN, ""), h("select"), h("select")];
  const search = h("input", { type: "search", placeholder: "Search", "aria-label": "Search the timeline" });
  const filters = h(
    "div.actions",
    { oninput: () => arrange(true) },
    search,
    field("Show", which),
    field("Skill", skill),
    field("Free in", month),
  );
  const key = Object.entries(KEY).map(([kind, label]) => h("span.key", {}, h(`i.${kind}`), label));
  const linkKey = Object.entries(LINKS).map(([kind, { label }]) => h("span.key", {}, linkSample(kind), label));
  const linkWords = h("span", { id: "link-words" });
  const aboutLinks = h("p.legend.about-links", {}, linkWords, h("span.quiet", {}, linkKey));
  const board = boardOn(hint, linkWords);
  const body = h(
    "div.timeline-body",
    {},
    h("div.toolbar", {}, filters, button("Add people", showAddPeople, { id: "add-people" })),
    aboutLinks,
    board.element,
    h("p.legend.quiet", {}, hint, h("span", {}, key, "Shaded figures are each week's load, in percent.")),
  );
  const loaded = loader(body, "the timeline");
  let data;

  function arrange(fromTheTop) {
    const [text, wanted, when] = [
      search.value.toLowerCase(),
      data.skills.indexOf(skill.value),
      data.months.indexOf(month.value),
    ];
    const isNamed = (name) => name?.toLowerCase().includes(text);
    const fits = (one) =>
      (isNamed(one.name) || one.spans?.some((span) => isNamed(span.project))) &&
      (wanted < 0 || one.skills.includes(wanted));
    const projects = which.value === "people" || when >= 0 ? null : data.projects.filter(fits);
    let people = which.value === "projects" && when < 0 ? null : data.people.filter(fits);
    let heading = people && count(people.length, "person", "people");
    if (when >= 0) {
      people = people.filter((one) => one.free[when] > 0).toSorted((a, b) => b.free[when] - a.free[when]);
      const days = Math.round(people.reduce((sum, one) => sum + one.free[when], 0));
      heading = `${count(people.length, "person", "people")} with ${count(days, "free day")} in ${monthOf(month.value)}`;
    }
    const isSought = (one) => fits({ ...one, name: `${one.name} ${one.project}` });
    const open = data.open_roles.filter(isSought);
    const seats = open.reduce((sum, one) => sum + one.spans.length, 0);
    const rows = [
      seats > 0 ? [{ heading: count(seats, "open seat") }, open.map((one) => ({ open: one }))] : [],
      projects
        ? [
            {
              heading: `${count(projects.length, "project")}, ${amount(projects.filter((one) => one.taken).length)} taken`,
            },
            projects.map((project) => ({ project })),
          ]
        : [],
      people ? [{ heading }, people.map((person) => ({ person, free: person.free[when] }))] : [],
    ];
    board.draw(data, rows.flat(2), fromTheTop && { day: month.value });
  }

  function offer(control, choices) {
    const chosen = control.value;
    redraw(control, [...select(choices, chosen).options]);
    control.value = choices.some(([value]) => value === chosen) ? chosen : "";
  }

  function draw(answer) {
    data = answer;
    data.people.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    const isUsed = {
      signed: data.projects.some((project) => project.signed),
      "task.part": data.people.some((person) => person.spans.some((span) => span.part)),
      "open-seat": data.open_roles.length > 0,
    };
    Object.keys(KEY).forEach((kind, at) => (key[at].hidden = isUsed[kind] === false));
    aboutLinks.hidden = !data.projects.some((project) => project.links.length);
    offer(skill, [["", "Any"], ...data.skills.filter((_, at) => at !== data.grade).map((name) => [name, name])]);
    offer(month, [["", "Any time"], ...data.months.map((day) => [day, monthOf(day)])]);
    arrange(false);
  }

  function update(state) {
    head.update(state);
    board.showPins(state.terms);
    const plan = state.plan?.is_dated && state.plan.id;
    return loaded.show(plan, () => ask("board", { plan }), draw);
  }
  return { element: h("div.timeline", {}, head.element, loaded.elements), update };
}
