// The plan in lists, with the other plans that more money or a closer team would give.
import { button, h, latestOnly, redraw, working } from "./dom.js";
import { explain } from "./panel.js";
import { ask, step } from "./session.js";
import { summary } from "./summary.js";
import { explainHeaders } from "./words.js";

const SERIES = {
  sweep: ["What would more money buy?", "Compare budgets"],
  frontier: ["What would a closer team cost?", "Compare teams"],
};

export function planView() {
  const [head, details] = [summary(), h("div.details")];
  const series = Object.fromEntries(
    Object.keys(SERIES).map((kind) => [kind, h("section", { "data-series": kind, hidden: true })]),
  );
  const compare = Object.entries(SERIES).map(([kind, [title, label]]) =>
    button(label, () => step(null, kind), { title }),
  );
  const tools = h("div.toolbar", {}, h("span.actions", {}, compare), anyoneElse());
  const element = h("div.plan", { onclick, oninput: search }, head.element, tools, Object.values(series), details);
  const shown = {};

  // The server's templates make these parts, and escape all text.
  async function update(state) {
    const { plan } = state;
    head.update(state);
    tools.hidden = !plan;
    compare[1].hidden = !state.data.has_network;
    for (const one of compare) one.disabled = Boolean(plan?.is_stale);
    const loads = Object.entries(series).map(async ([kind, section]) => {
      const digest = plan?.series[kind];
      if (shown[kind] === (shown[kind] = digest)) return;
      const content = Object.assign(h("div"), { innerHTML: digest ? await ask(`series/${kind}`) : "" });
      if (shown[kind] !== digest) return;
      redraw(
        section,
        h("h2", {}, SERIES[kind][0], h("span.quiet", {}, " Click a dot, or a profit, to take that plan.")),
        content,
      );
      explainHeaders(section);
      section.hidden = !digest;
    });
    if (shown.plan !== (shown.plan = plan?.id)) {
      redraw(details, plan && working("Drawing up the lists…"));
      loads.push(plan && fill(plan.id));
    }
    await Promise.all(loads);
  }

  // Who does what is known at once, and the reasons take a moment more.
  async function fill(id) {
    const waiting = details.firstChild;
    try {
      for (const part of ["projects", "reasons"]) {
        const html = await ask(`details/${part}`);
        if (shown.plan !== id || !waiting.isConnected) return;
        waiting.insertAdjacentHTML("beforebegin", html);
      }
    } finally {
      waiting.remove();
    }
  }
  return { element, update };
}

function onclick(event) {
  const link = event.target.closest("a");
  const [kind, number] = (link?.getAttribute("href") ?? link?.getAttribute("xlink:href") ?? "#").slice(1).split("-");
  if (link) event.preventDefault();
  if (kind === "plan")
    return step({
      kind: "take from series",
      series: link.closest("[data-series]").dataset.series,
      number: Number(number),
    });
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
