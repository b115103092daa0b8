// Whom to hire and what to bid for, before the deals are known. The server's template draws it, and escapes all text.
import { announce } from "./api.js";
import { askName } from "./dialogs.js";
import { button, field, h, redraw, select } from "./dom.js";
import { signed } from "./format.js";
import { loader } from "./loader.js";
import { ask, session, show, step } from "./session.js";

const CAUTIONS = [
  [0, "0: none"],
  [0.25, "0.25"],
  [0.5, "0.5"],
  [1, "1: full"],
];

const run = (change = null) => step(change, "forecast");

export function forecastView() {
  const [bar, notes, content] = [h("div.toolbar"), h("div"), h("div", { onclick })];
  const loaded = loader(content, "the forecast");
  let drawn;

  function update({ forecast, caution, running, scenario }) {
    if (drawn !== (drawn = JSON.stringify([forecast, caution, Boolean(running), scenario]))) {
      redraw(bar, controls(forecast, caution, running));
      redraw(notes, forecast ? standing(forecast, running) : invitation());
    }
    content.classList.toggle("is-stale", Boolean(forecast?.is_stale));
    return loaded.show(
      forecast?.id,
      () => ask("forecast"),
      (html) => {
        const focused = content.contains(document.activeElement) && document.activeElement.dataset.name;
        content.innerHTML = html;
        const again = [...content.querySelectorAll("[data-name]")].find((one) => one.dataset.name === focused);
        again?.focus({ preventScroll: true });
      },
    );
  }
  return { element: h("div.forecast", {}, bar, notes, loaded.elements), update };
}

function onclick(event) {
  const { change, name } = event.target.closest("[data-change]")?.dataset ?? {};
  return change ? run({ kind: change, ...(name && { name }) }) : null;
}

function controls(forecast, caution, running) {
  const choices = CAUTIONS.some(([value]) => value === caution) ? CAUTIONS : [...CAUTIONS, [caution, String(caution)]];
  const onchange = (event) =>
    step({ kind: "set caution", caution: Number(event.target.value) }, forecast && "forecast");
  const isReady = forecast && !forecast.is_stale && !running;
  return [
    h(
      "div.actions",
      {},
      button(forecast ? "Forecast again" : "Forecast", () => run(), { id: "run-forecast", class: "primary" }),
      field(
        "Caution",
        select(choices, caution, { id: "caution", onchange }),
        "The weight on the worst fifth of outcomes",
      ),
    ),
    forecast?.has_vacancies && button("Plan with these hires…", carry, { id: "carry", disabled: !isReady }),
  ];
}

function invitation() {
  return [
    h("h1", {}, "Whom to hire, and what to bid for"),
    h(
      "p.lead",
      {},
      "A forecast staffs the firm in hundreds of ways that the deals may fall, and picks the vacancies and the bids that earn most on average. Give each deal a probability under Data. A budget caps the hires and the bids together.",
    ),
  ];
}

function standing({ is_stale: isStale, change }, running) {
  if (isStale) {
    const text = running ? "A new forecast is on its way." : "The tables or terms have changed since this forecast.";
    return h("p.stale", { role: "status" }, text);
  }
  const text = change ? `That moved the expected margin by ${signed(change)}.` : "The expected margin did not move.";
  return change !== null && h("p.changed", { id: "forecast-change", role: "status" }, text);
}

function carry() {
  askName("A new scenario with these hires", "With the forecast's hires", "Solve it", async (name) => {
    await step({ kind: "carry hires", name }, "best");
    if (session.view === "forecast") show("timeline");
    announce("A plan counts every bid that it takes as won, so its margin is above the forecast's.");
  });
}
