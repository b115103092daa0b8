// The panel that says why, and offers the pins.
import { closeDialogs, dialog } from "./dialogs.js";
import { button, field, h, redraw, working } from "./dom.js";
import { amount, count, dayInWords, difference, listing, percent } from "./format.js";
import { rulesSection } from "./rules.js";
import { ask, CONFLICT, session, step } from "./session.js";
import { staleWords } from "./stale.js";
import { showStaffing, solve } from "./terms.js";
import { withTerms } from "./words.js";

const PINS = {
  project: { require: "Take it", skip: "Turn it down" },
  expert: { hire: "Hire them", exclude: "Leave them out" },
  signed: {},
  staff: { exclude: "Give them no work" },
  candidate: { hire: "Open the vacancy", exclude: "Leave it closed" },
  contractor: { hire: "Call them", exclude: "Leave them out" },
};
const STATES = {
  free: "free",
  busy: "busy with other tasks",
  booked: "booked",
  "on leave": "on leave",
  unavailable: "not with the firm then, or too few hours",
  excluded: "left out",
  barred: "kept from it by a rule",
};
const MOST_TAKERS = 200;

function pin(change) {
  closeDialogs();
  return solve(change, "fewest");
}

// A rule may be refused, so its form stays open until it is saved. Without a rule, the best plan may be another.
async function changeRules(change) {
  await solve(change, change.kind === "add rule" ? "fewest" : "best");
  closeDialogs();
}

// A panel is about the plan that was on screen when it opened.
function planPanel(title, content) {
  const panel = dialog(title, [h("p.stale.plan-mark", { role: "status" }), content], "side");
  panel.dataset.plan = session.state.plan.id;
  markPanel(session.state);
  return panel;
}

// A solve may bring another plan while a panel is open.
export function markPanel(state) {
  for (const panel of document.querySelectorAll("dialog[data-plan]")) {
    const mark = panel.querySelector(".plan-mark");
    const newer = "A newer plan has taken the place of the one that this is about. Close it, and open it again.";
    const words = panel.dataset.plan === state.plan?.id ? staleWords(state) : newer;
    if (mark.textContent !== words) mark.textContent = words;
    mark.hidden = !words;
    for (const one of panel.querySelectorAll(".quote button")) one.disabled = Boolean(words);
  }
}

// Its button gives the very plan that the sentence above it quotes, with no new search.
function offer(plan, quote) {
  const take = () => step({ kind: "take quote", token: quote.token }).then(closeDialogs);
  const needs = quote.needs.length > 0 && ` It ${listing(quote.needs)}.`;
  return h(
    "p.quote",
    {},
    button(quote.label, take),
    h("small", {}, `This gives ${difference(plan, quote, plan.profit_word)}.`, needs),
  );
}

// What is known at once is shown at once. What takes a search follows.
export async function explain(kind, name) {
  const [reasons, controls] = [h("div.reasons", { "aria-live": "polite" }, working("Working it out…")), h("div")];
  const [{ plan }, panel] = [session.state, planPanel(name, [controls, reasons])];
  const question = { [kind]: name, plan: plan.id };
  const paragraphs = ({ sentences, quotes }) =>
    sentences.map((text, at) => [
      h("p", {}, withTerms(text)),
      quotes.filter(({ after }) => after === at + 1).map((quote) => offer(plan, quote)),
    ]);
  try {
    const first = await ask("reason", { ...question, at_once: true });
    redraw(reasons, paragraphs(first), working("Working out the alternatives…"));
    const pins = Object.entries(PINS[first.standing ?? kind]).map(([what, label]) =>
      button(label, () => pin({ kind: what, name: first.name })),
    );
    const isDated = plan.is_dated;
    redraw(
      controls,
      h("p.quiet", {}, "A pin starts a new search, which may give other figures than any below."),
      pins.length > 0 && h("p.actions", {}, pins),
      isDated && kind === "project" && startForm(first.name, first.start),
    );
    if (isDated && session.state.data.is_dated) panel.append(rulesSection(kind, first.name, changeRules));
    if (isDated && first.tasks.length)
      panel.append(
        h("h3", {}, "Tasks"),
        h(
          "ul.rows",
          {},
          first.tasks.map((task) => taskRow(task, kind)),
        ),
      );
    const whole = panel.open && (await ask("reason", { ...question, at_once: false }, { quietly: true }));
    if (whole) redraw(reasons, paragraphs(whole));
    markPanel(session.state);
  } catch (error) {
    reasons.querySelector(".working")?.remove();
    if (panel.open && error.status !== CONFLICT) throw error; // which `markPanel` is about to tell
  }
}

function startForm(project, value) {
  const day = h("input", { type: "date", value, required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    return pin({ kind: "move start", project, day: day.value });
  };
  const hint = h(
    "small.quiet",
    {},
    "It moves by whole weeks. A pin may go outside the project's dates, and any delay is still charged.",
  );
  return h("form.actions", { onsubmit }, field("Start", day), h("button", {}, "Move it"), hint);
}

function when({ start, end, load, away }) {
  return `${dayInWords(start)} to ${dayInWords(end)}, ${percent(load)}${away ? `, ${count(away, "day")} in leave` : ""}`;
}

function taskRow(task, kind) {
  const work = kind === "project" ? `${task.expert ?? "Open seat"}, ${task.role}` : `${task.project}, ${task.role}`;
  const give = button("Give to…", () => offerTask(task), { "aria-label": `Give to someone else: ${work}` });
  return h("li", {}, h("span", {}, work, h("br"), h("span.quiet", {}, when(task))), give);
}

export function giveTask({ project, role, expert, start }, person) {
  return pin({ kind: "give task", project, role, person, instead_of: expert, start });
}

export async function offerTask(task) {
  const content = h("div", {}, working("Looking for others…"));
  const { plan } = planPanel(`${task.role} on ${task.project}`, content).dataset;
  const { project, role, expert, start, end, load } = task;
  const [takers, reasons] = await Promise.all([
    ask("takers", { project, role, start, end, load, plan }),
    expert === null ? ask("open-seat", { project, role, start, plan }) : [],
  ]).finally(() => redraw(content));
  const pay = (kind, cost) => (kind === "staff" ? kind : [kind, amount(cost)].filter(Boolean).join(", "));
  const row = ({ name, kind, state, cost, charges }) =>
    h(
      "li",
      {},
      button(name, () => giveTask(task, name), { class: "name" }),
      h("span.quiet", {}, `${STATES[state]}, ${pay(kind, cost)}`, charges ? `, charges ${amount(charges)}` : ""),
    );
  const lead = takers.length
    ? `Give it to someone${expert === null ? "" : " else"}, and the plan is made again around that.`
    : "Nobody else has its skills.";
  redraw(
    content,
    h("p.quiet", {}, when(task)),
    reasons.map((text) => h("p", {}, text)),
    h("p", {}, `${expert === null ? "This seat is open" : `${expert} has this task`}. ${lead}`),
    h("ul.rows", {}, takers.slice(0, MOST_TAKERS).map(row)),
    takers.length > MOST_TAKERS &&
      h("p.quiet", {}, `${amount(takers.length - MOST_TAKERS)} more have its skills. Drag the task onto one of them.`),
    h(
      "p.actions",
      {},
      expert === null
        ? button("Set a price for open seats", showStaffing)
        : button(`Why ${expert}?`, () => explain("expert", expert)),
    ),
  );
}
