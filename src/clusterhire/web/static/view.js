// Shows what the server rendered, and follows a running solve.
import { address, get } from "./api.js";

const byId = (id) => document.getElementById(id);
let events = null;

export function show(view) {
  const focused = document.activeElement?.id;
  byId("page").innerHTML = view.html;
  for (const link of document.querySelectorAll("svg a")) {
    link.setAttribute("tabindex", "-1"); // the tables offer the same choices to the keyboard
  }
  (byId(focused) ?? byId("stop") ?? byId("replan") ?? byId("budget"))?.focus({ preventScroll: true });
  events?.close();
  if (view.busy) follow();
}

export function refuse(error) {
  byId("refusal").textContent = error?.message ?? "";
  byId("refusal").hidden = !error;
}

function follow() {
  events = new EventSource(address("events"));
  events.addEventListener("progress", (event) => {
    byId("progress").textContent = describe(JSON.parse(event.data));
  });
  for (const end of ["done", "error"]) {
    events.addEventListener(end, () => {
      events.close();
      get("view").then(show, refuse).then(() => scrollTo({ top: 0 }));
    });
  }
}

function describe({ stage, seconds, profit, profit_bound: bound }) {
  if (stage === "compiling") return "Preparing the solver. This happens once.";
  const parts = [`${stage[0].toUpperCase()}${stage.slice(1)}, ${seconds.toFixed(0)} s`];
  if (profit !== null) parts.push(`best so far earns ${profit.toLocaleString("en")}`);
  if (bound !== null) parts.push(`no plan can earn more than ${bound.toLocaleString("en")}`);
  return parts.join(" · ");
}
