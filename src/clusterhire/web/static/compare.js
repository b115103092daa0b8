// Two to four scenarios side by side, each set against the first.
import { field, h, latestOnly, redraw, working } from "./dom.js";
import { amount, dayInWords, figure, percent, signed } from "./format.js";
import { ask, session } from "./session.js";
import { term } from "./words.js";

const MOST = 4;
const MOST_LISTED = 8;
const CHANGES = {
  gained: "Projects gained",
  lost: "Projects lost",
  starts: "Starts moved",
  joins: "People in",
  leaves: "People out",
  tasks: "Tasks moved",
};

export function compareView() {
  const [choices, result, latest] = [
    h("div.actions", { role: "group", "aria-label": "Scenarios to compare" }),
    h("div"),
    latestOnly(),
  ];
  const ticks = new Map();
  let drawn;

  async function update(state) {
    const solved = state.scenarios.filter((one) => one.has_plan).map((one) => one.id);
    const usual = solved.length > MOST ? [solved[0], ...solved.slice(1 - MOST)] : solved;
    const among = solved.filter((id) => ticks.get(id) ?? usual.includes(id)).slice(0, MOST);
    if (drawn === (drawn = JSON.stringify([among, state.stamp]))) return;
    const tick = ({ id, name, has_plan: hasPlan }) => {
      const onchange = (event) => {
        for (const one of solved) ticks.set(one, one === id ? event.target.checked : among.includes(one));
        return update(session.state);
      };
      const disabled = !hasPlan || (among.length === MOST && !among.includes(id));
      return field(
        hasPlan ? name : `${name} (not solved)`,
        h("input", { type: "checkbox", id: `compare-${id}`, checked: among.includes(id), disabled, onchange }),
      );
    };
    redraw(choices, state.scenarios.map(tick));
    const hint = h(
      "p.lead",
      {},
      "Comparing takes two to four solved scenarios. Press Copy scenario, change something in the copy, and solve it.",
    );
    if (!result.querySelector("table")) redraw(result, working("Comparing…"));
    await latest(among.length > 1 && ask("comparison", { among }), (answer) =>
      redraw(result, answer ? table(answer) : hint),
    );
  }
  return { element: h("div.compare", {}, h("h1", {}, "Compare scenarios"), choices, result), update };
}

function table({ columns, period, profit_word: profit }) {
  const row = (label, cell) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, label),
      columns.map((column, at) => h("td", {}, cell(column, at))),
    );
  const measure = (label, key, form = amount, change = signed, direction = 0) =>
    row(label, (column, at) => {
      const [value, first] = [column[key], columns[0][key]];
      const gain = at > 0 && value !== null && first !== null && value - first;
      const tone = gain * direction > 0 ? ".better" : gain * direction < 0 ? ".worse" : "";
      return [
        h("strong", {}, value === null ? "–" : form(value)),
        Math.abs(gain) >= 0.005 && h(`span.gain${tone}`, {}, change(gain)),
      ];
    });
  const changes = Object.entries(CHANGES).filter(([key]) => columns.some((column) => column[key].length));
  const head = columns.map((column) =>
    h("th", { scope: "col" }, column.name, column.is_stale && h("span.tag", {}, "changed since solving")),
  );
  const content = h(
    "table",
    {},
    h("thead", {}, h("tr", {}, h("td"), head)),
    h(
      "tbody",
      {},
      measure(term("Profit", profit), "profit", amount, signed, 1),
      measure(term("Spend"), "spend"),
      measure(term("Margin"), "margin", amount, signed, 1),
      columns.some((column) => column.charges) && [
        measure(term("Charges"), "charges", amount, signed, -1),
        measure(term("After charges"), "after_charges", amount, signed, 1),
      ],
      measure(term("Use of time"), "time_used", percent, (gain) => `${signed(Math.round(100 * gain))} points`),
      measure("Projects", "projects"),
      measure("Team", "team"),
      columns.some((column) => column.distance) && measure(term("Average distance"), "distance", figure),
      row(term("Budget"), (column) => (column.budget === null ? "no limit" : amount(column.budget))),
      row("Pins and edits", (column) => list(column.terms)),
      changes.map(([key, label]) => row(label, (column, at) => at > 0 && list(column[key]))),
    ),
  );
  const span = period ? ` Use of time is from ${dayInWords(period[0])} to ${dayInWords(period[1])}.` : "";
  return [
    h("div.scrolls", { tabindex: 0, role: "region", "aria-label": "The scenarios side by side" }, content),
    h(
      "p.quiet",
      {},
      `Each is set against ${columns[0].name}.${changes.length ? "" : " The plans are the same."}${span}`,
    ),
  ];
}

function list(texts) {
  const items = (some) =>
    h(
      "ul",
      {},
      some.map((text) => h("li", {}, text)),
    );
  const rest = texts.slice(MOST_LISTED);
  return texts.length
    ? [
        items(texts.slice(0, MOST_LISTED)),
        rest.length > 0 && h("details", {}, h("summary", {}, `${amount(rest.length)} more`), items(rest)),
      ]
    : "none";
}
