// The budget, the pins, and the Solve button with its progress.
import { request } from "./api.js";
import { closeDialogs, form } from "./dialogs.js";
import { button, field, h, redraw, select } from "./dom.js";
import { account } from "./messages.js";
import { saveWhatIsTyped, session, show, step, undo } from "./session.js";
import { meaning } from "./words.js";

const PAUSE_IN_TYPING = 700;
export const CLOSENESS = [
  ["none", "Does not count"],
  ["usual", "Counts a little"],
  ["strong", "Counts a lot"],
];
export const STAFFING = {
  split: "Roles may be shared and handed over",
  split_cost: "A split is charged",
  cover_after: "Cover any absence of more than",
  open_rate: "A day of an open seat costs",
};
const IF_BLANK = { split_cost: "two days' pay", cover_after: "a fifth of the task", open_rate: "no price" };

export function solve(change = null, choice = "best") {
  const done = step(change, choice);
  if (session.view === "data" && session.state.data.size) show(session.state.data.is_dated ? "timeline" : "plan");
  return done;
}

export function showStaffing() {
  const { terms, plan } = session.state;
  const control = (name) =>
    name === "split"
      ? h("input", { name, type: "checkbox", checked: terms.split })
      : h("input", { name, value: terms[name], placeholder: IF_BLANK[name], autocomplete: "off", maxlength: 40 });
  const fields = Object.entries(STAFFING).map(([name, label]) => field(label, control(name), meaning(label)));
  form("Splits and open seats", fields, plan ? "Save and solve" : "Save", (typed) => {
    const change = { kind: "set terms", ...typed, split: "split" in typed };
    return (plan ? solve(change) : step(change)).then(closeDialogs);
  });
}

// What differs from the plainest terms, so that none is in force unseen.
function staffingInWords({ split, split_cost: cost, cover_after: days, open_rate: rate }) {
  const words = [split ? "Splits allowed" : "Splits only where marked", cost.trim() && `${cost} each`];
  return [...words, days.trim() && `cover after ${days} days`, rate.trim() && `open seats at ${rate}`]
    .filter(Boolean)
    .join(", ");
}

export function termsBar() {
  let timer, drawn;
  const set = (terms) => step({ kind: "set terms", ...terms });
  const oninput = () => {
    session.unsaved.set("budget", () => ({ kind: "set terms", budget: budget.value }));
    session.onchange();
    clearTimeout(timer);
    timer = setTimeout(saveWhatIsTyped, PAUSE_IN_TYPING);
  };
  const budget = h("input", { id: "budget", autocomplete: "off", maxlength: 40, oninput });
  const net = h("input", { id: "net", type: "checkbox", onchange: () => set({ net: net.checked }) });
  const closeness = select(CLOSENESS, "", { id: "closeness", onchange: () => set({ closeness: closeness.value }) });
  const labels = [field("Budget", budget), field("Pay comes out of profit", net), field("Working together", closeness)];
  for (const label of labels) label.title = meaning(label.querySelector("span").textContent);
  const onsubmit = (event) => {
    event.preventDefault();
    return solve();
  };
  const staffing = button("", showStaffing, { id: "staffing", title: "Splits and open seats" });
  const element = h("form.terms", { onsubmit }, labels, staffing, h("button.primary", { id: "solve" }, "Solve"));
  const [pins, words] = [h("div.pins"), h("span", { id: "progress" })];
  const progress = h(
    "p.working",
    { hidden: true },
    words,
    button("Stop", stop, { title: "Keep the best plan so far" }),
  );
  const error = h("div", { role: "alert" });

  function update(state) {
    if (!session.pending && !session.unsaved.size) {
      if (budget.value !== state.terms.budget) budget.value = state.terms.budget;
      [net.checked, closeness.value] = [state.terms.net, state.terms.closeness];
    }
    budget.placeholder = state.terms.net && state.data.is_dated ? "no limit" : "e.g. 150k";
    [staffing.hidden, staffing.textContent] = [!state.data.is_dated, `${staffingInWords(state.terms)}…`];
    labels[2].hidden = !state.data.has_network;
    closeness.disabled = state.terms.max_communication !== null;
    closeness.title = closeness.disabled ? "The pin on communication cost takes its place." : "";
    progress.hidden = !state.running;
    words.textContent = state.running ? describe(state.running) : "";
    if (drawn === (drawn = JSON.stringify([state.pins, state.error, session.cautions, state.undo]))) return;
    redraw(pins, state.pins.map(chip));
    redraw(error, state.error ? failure(state) : session.cautions.length > 0 && caution(session.cautions));
    error.firstChild?.scrollIntoView({ block: "nearest" }); // the move may have been made far down a narrow page
  }
  return { form: element, below: [pins, progress, error], update };
}

function failure({ error, error_marks: marks, pins }) {
  return h("div.problem", {}, marks.length ? account(marks) : h("p", {}, error), pins.length > 0 && undoButton());
}

function caution(marks) {
  return h("div.problem.caution", {}, account(marks), undoButton());
}

function undoButton() {
  return session.state.undo && button(`Undo “${session.state.undo}”`, undo);
}

function stop() {
  const { id, scenario } = session.state;
  return request("POST", `/${id}/stop`, { query: { scenario } });
}

function chip({ pin, names, text }) {
  const again = () =>
    session.view === "forecast" ? session.state.forecast && "forecast" : session.state.plan && "best";
  const remove = () => step({ kind: "unpin", pin, names }, again());
  return button([text, h("span", { "aria-hidden": "true" }, " ×")], remove, {
    class: "chip",
    "aria-label": `Unpin: ${text}`,
    title: meaning("Pin"),
  });
}

// It has no figures: those of a search under way belong to no plan that can be seen.
function describe({ stage, seconds, is_stale: isStale }) {
  if (stage === "compiling") return "Preparing the solver. This happens once, and may take a minute.";
  const terms = isStale ? " It began before your last change." : "";
  return `${stage[0].toUpperCase()}${stage.slice(1)}, ${seconds.toFixed(0)} s.${terms}`;
}
