// The plan in lists, with the other plans that more money or a closer team would give.
import { button, h, latestOnly, redraw } from "./dom.js";
import { loader } from "./loader.js";
import { explain } from "./panel.js";
import { ask, step } from "./session.js";
import { summary } from "./summary.js";
import { explainHeaders } from "./words.js";

const SERIES = {
  sweep: ["What would more money buy?", "Compare budgets"],
  frontier: ["What would a closer team cost?", "Compare teams"],
};
const PARTS = { projects: "the projects", reasons: "the team and the reasons" };

// The server's templates make the charts and the lists, and escape all text.
export function planView() {
  const [head, charts, parts] = [summary(), Object.keys(SERIES).map(chart), Object.keys(PARTS).map(part)];
  const compare = Object.entries(SERIES).map(([kind, [title, label]]) =>
    button(label, () => step(null, kind), { title }),
  );
  const tools = h("div.toolbar", {}, h("span.actions", {}, compare), anyoneElse());
  const elements = (some) => some.flatMap((one) => one.elements);
  const details = h("div.details", {}, elements(parts));
  const element = h("div.plan", { onclick, oninput: search }, head.element, tools, elements(charts), details);

  function update(state) {
    const { plan } = state;
    head.update(state);
    tools.hidden = !plan;
    compare[1].hidden = !state.data.has_network;
    for (const one of compare) one.disabled = Boolean(plan?.is_stale);
    return Promise.all([...charts, ...parts].map((one) => one.update(plan)));
  }
  return { element, update };
}

function chart(kind) {
  const [hint, content] = [h("span.quiet"), h("div")];
  const section = h("section", { "data-series": kind }, h("h2", {}, SERIES[kind][0], hint), content);
  const { elements, show } = loader(section, "the chart");

  function update(plan) {
    const digest = plan?.series[kind];
    hint.textContent = plan?.is_stale
      ? " From before the tables or terms changed, so its plans cannot be taken."
      : " Click a dot, or an underlined figure, to take that plan.";
    const draw = (html) => {
      [content.innerHTML, section.dataset.digest] = [html, digest];
      explainHeaders(content);
    };
    return show(digest, () => ask(`series/${kind}`, { digest }), draw);
  }
  return { elements, update };
}

// Who does what is known at once, and the reasons take a moment more, so each is asked for by itself.
function part(name) {
  const content = h("div");
  const { elements, show } = loader(content, PARTS[name]);
  const draw = (html) => (content.innerHTML = html);
  return { elements, update: (plan) => show(plan?.id, () => ask(`details/${name}`, { plan: plan.id }), draw) };
}

function onclick(event) {
  const link = event.target.closest("a");
  const [kind, number] = (link?.getAttribute("href") ?? link?.getAttribute("xlink:href") ?? "#").slice(1).split("-");
  if (link) event.preventDefault();
  if (kind === "plan") {
    const { series, digest } = link.closest("[data-series]").dataset;
    return step({ kind: "take from series", series, digest, number: Number(number) });
  }
  const named =
    kind === "expert" ? document.querySelector(`#expert-${number} [data-expert]`) : event.target.closest("button");
  const { expert, project } = named?.dataset ?? {};
  return (expert || project) && explain(expert ? "expert" : "project", expert ?? project);
}

function search({ target }) {
  for (const row of target.type === "search" ? target.closest("section").querySelectorAll("tbody tr") : []) {
    row.hidden = !row.textContent.toLowerCase().includes(target.value.toLowerCase());
  }
}

function anyoneElse() {
  const [names, latest] = [h("datalist", { id: "people" }), latestOnly()];
  const oninput = () =>
    latest(ask("people", { text: input.value }, { quietly: true }), (found) =>
      redraw(
        names,
        found.map((value) => h("option", { value })),
      ),
    );
  const input = h("input", {
    list: "people",
    placeholder: "Why not someone else?",
    "aria-label": "Someone's name",
    required: true,
    autocomplete: "off",
    oninput,
  });
  const onsubmit = (event) => {
    event.preventDefault();
    return explain("expert", input.value);
  };
  return h("form.actions", { onsubmit }, input, names, h("button", {}, "Explain"));
}
