// A plan's headline, what changed, and the choice between the best plan and the fewest changes.
import { button, h, redraw } from "./dom.js";
import { amount, count, difference, figure } from "./format.js";
import { markPanel } from "./panel.js";
import { session, show, step } from "./session.js";
import { isReplanning, staleWords } from "./stale.js";
import { solve } from "./terms.js";
import { weeklyRound } from "./weeks.js";
import { meaning, term, withTerms } from "./words.js";

const OFFERS = { fewest: "Fewest changes", best: "Best plan" };

export function summary() {
  const element = h("div.summary");
  let drawn;
  function update(state) {
    const [{ plan }, running, stale] = [state, isReplanning(state) && !state.running.has_its_plan, staleWords(state)];
    const waiting = state.data.marks.filter((mark) => mark.answers?.length).length;
    const round = [state.agreed, state.terms.as_of, Boolean(state.running)];
    markPanel(state);
    if (drawn === (drawn = JSON.stringify([plan, running, stale, waiting, Boolean(state.data.size), round]))) return;
    element.parentElement.classList.toggle("is-stale", Boolean(stale));
    redraw(
      element,
      plan && waiting > 0 && questions(waiting),
      plan ? content(plan, running, stale) : noPlan(running),
      weeklyRound(state),
    );
  }
  return { element, update };
}

function questions(number) {
  const text = `Data has ${count(number, "question")} about your edits or files, whose answer may change this plan.`;
  return h(
    "p.stale",
    {},
    h("span", {}, text),
    button("Go to Data", () => show("data")),
  );
}

function noPlan(running) {
  const hint = session.state.data.size
    ? "Press Solve, and it will appear here."
    : "The tables under Data need mending first.";
  return h(
    "div.empty",
    {},
    h("h1", {}, running ? "Looking for a plan…" : "No plan yet"),
    !running && h("p.lead", {}, hint),
  );
}

function content(plan, running, stale) {
  const tile = (label, value) => h("div", {}, h("dt", {}, label), h("dd", {}, amount(value)));
  const unit = plan.currency && ` (${plan.currency})`;
  const team = plan.team_in_words || `a team of ${amount(plan.team)}`;
  const headline = `Take ${amount(plan.projects)} of ${count(plan.offered, "project")}, with ${team}`;
  const lines = (texts) =>
    h(
      "ul",
      {},
      texts.map((text) => h("li", {}, withTerms(text))),
    );
  return [
    stale && h("p.stale", {}, h("span", {}, stale), !running && button("Solve again", () => solve())),
    plan.warnings.map((text) => h("p.stale.warning", {}, text)),
    plan.unstaffed.length > 0 &&
      h(
        "p.open-seats",
        {},
        h("span", {}, h("strong", {}, plan.unstaffed[0]), " ", plan.unstaffed[1]),
        session.view !== "plan" && button("See why", () => show("plan")),
      ),
    h(
      "div.headline",
      {},
      h(
        "div",
        {},
        h("h1", {}, headline),
        h(
          "details",
          { id: "quality", open: plan.projects === 0 },
          h("summary", {}, running && !stale ? "A first plan, which may yet improve" : "How good is it?"),
          lines(plan.quality),
        ),
      ),
      h(
        "dl.figures",
        {},
        tile([term("Profit", plan.profit_word), unit], plan.profit),
        tile([term(plan.spend_word), plan.budget !== null && `, of ${amount(plan.budget)}`], plan.spend),
        plan.payroll > 0 && tile(term("Payroll"), plan.payroll),
        tile(term("Margin"), plan.margin),
        plan.charges !== 0 && [
          tile(term("Charges"), plan.charges),
          tile(term("After charges"), plan.margin - plan.charges),
        ],
      ),
    ),
    plan.before &&
      h(
        "div.changed",
        {},
        h(
          "details",
          { id: "changes" },
          h("summary", {}, h("strong", {}, "What changed: "), difference(plan.before, plan, plan.profit_word)),
          lines(plan.changes),
        ),
        Object.keys(plan.offers).length > 1 &&
          h(
            "div.offers",
            { role: "group", "aria-label": "Two ways to go on" },
            Object.keys(OFFERS).map((choice) => offer(plan, choice)),
          ),
        plan.new_price && h("p.new-price", {}, withTerms(plan.new_price)),
      ),
  ];
}

function offer(plan, choice) {
  const own = plan.offers[choice];
  const isCloser = Object.values(plan.offers).some((other) => own.communication_cost < other.communication_cost);
  const title = `${meaning(OFFERS[choice])}${session.state.data.has_network ? ` Its communication cost is ${figure(own.communication_cost)}.` : ""}`;
  const attributes = { id: `offer-${choice}`, "aria-pressed": String(choice === plan.choice), title };
  return button(
    [
      h("span", {}, h("strong", {}, OFFERS[choice]), isCloser && ", with less distance"),
      h("span", {}, difference(plan.before, own, plan.profit_word)),
    ],
    () => step({ kind: "choose", choice }),
    attributes,
  );
}
