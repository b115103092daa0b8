// Opens what the address names, and keeps the page in step with the workspace.
import { notify } from "./api.js";
import { compareView } from "./compare.js";
import { dataView } from "./data.js";
import { closeDialogs } from "./dialogs.js";
import { button, h, redraw } from "./dom.js";
import { takeFiles } from "./files.js";
import { forecastView } from "./forecast.js";
import { drawHome } from "./home.js";
import { account } from "./messages.js";
import { planView } from "./plan.js";
import { open, redo, session, show, undo } from "./session.js";
import { termsBar } from "./terms.js";
import { timelineView } from "./timeline.js";
import { drawTop } from "./top.js";

const VIEWS = {
  timeline: ["Timeline", timelineView],
  plan: ["Plan", planView],
  forecast: ["Forecast", forecastView],
  data: ["Data", dataView],
  compare: ["Compare", compareView],
};
const LOCKED = 401;

const page = document.getElementById("page");
let frame = null;

function frameFor(id) {
  const [tabs, terms, place] = [h("nav.views", { "aria-label": "Views" }), termsBar(), h("div.view")];
  page.replaceChildren(h("div.bar-of-terms", {}, tabs, terms.form), h("div.below-terms", {}, terms.below), place);
  return { id, tabs, terms, place };
}

session.onchange = () => {
  const { state } = session;
  drawTop();
  if (!state) {
    if (frame) page.replaceChildren(); // at once, so that its views know that they have been left
    frame = null;
    return drawHome(page).catch(fail);
  }
  if (frame?.id !== state.id) frame = frameFor(state.id);
  const hasTimeline = Boolean((state.plan ?? state.data).is_dated || (state.running && state.data.is_dated));
  const names = Object.keys(VIEWS).filter(
    (name) => ({ timeline: hasTimeline, forecast: state.data.is_dated })[name] ?? true,
  );
  if (!names.includes(session.view)) session.view = state.plan || state.running ? names[0] : "data";
  drawTabs(names, state.data.marks);
  frame.terms.update(state);
  if (frame.shown !== (frame.shown = `${session.view} ${session.view === "data" && state.scenario}`)) {
    frame.view = VIEWS[session.view][1]();
    frame.place.replaceChildren(frame.view.element);
    session.isTyping = false;
  }
  return frame.view.update(state);
};

function drawTabs(names, marks) {
  const hasFault = marks.some((mark) => mark.is_fault);
  if (frame.drawn === (frame.drawn = String([names, session.view, marks.length, hasFault]))) return;
  const badge =
    marks.length > 0 &&
    h(hasFault ? "span.badge.fault" : "span.badge", { title: "Things to mend or check" }, marks.length);
  const tab = (name) =>
    button([VIEWS[name][0], name === "data" && badge], () => show(name), {
      id: `view-${name}`,
      "aria-current": name === session.view && "page",
    });
  redraw(frame.tabs, names.map(tab));
}

function fail(error) {
  if (error.status === LOCKED && !session.state) {
    const help =
      "It is in the terminal, and is new each time, so that nobody else on this computer can open your salaries.";
    redraw(
      page,
      h("div.start", {}, h("h1", {}, "This page needs its link"), h("p.lead", {}, error.message), h("p", {}, help)),
    );
  } else {
    notify(error.marks && session.state ? account(error.marks) : error.message);
  }
}

async function follow() {
  const address = new URLSearchParams(location.hash.slice(1));
  if (address.has("token")) localStorage.setItem("token", address.get("token"));
  closeDialogs();
  notify();
  try {
    await open(
      address.get("workspace") ?? (address.has("token") ? session.state?.id : null),
      address.get("scenario"),
      address.get("view"),
      true,
    );
  } catch (error) {
    await open(null, null, null, true);
    if (error.status !== LOCKED) notify(error.message);
  }
}

// The first press may put another button in the same place, which the second half of a double click, or a key that
// is held down, would then press too.
function pressOnce(event) {
  const isAgain = event.type === "click" ? event.detail > 1 : event.repeat && event.key === "Enter";
  if (!isAgain || !event.target.closest("button:not([data-repeats]), a")) return;
  event.preventDefault();
  event.stopPropagation();
}

// A text box has an Undo of its own, for what is being typed into it.
function undoByKey(event) {
  const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
  const action = { z: shiftKey ? redo : undo, y: !metaKey && redo }[key?.toLowerCase()];
  if (!action || !(ctrlKey || metaKey) || altKey || !session.state) return null;
  if (event.defaultPrevented || event.target.closest("dialog, .cell-editor.open, input:not([type=checkbox])"))
    return null;
  event.preventDefault();
  return action();
}

addEventListener("hashchange", follow);
for (const name of ["click", "keydown"]) addEventListener(name, pressOnce, { capture: true });
addEventListener("keydown", undoByKey);
addEventListener("unhandledrejection", (event) => {
  if (event.reason?.name === "Error") event.preventDefault(); // a refusal, and not a fault of the page
  fail(event.reason);
});
addEventListener(
  "beforeunload",
  (event) => (session.pending || session.unsaved.size || session.isTyping) && event.preventDefault(),
);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if (event.dataTransfer.files.length) closeDialogs(); // they are about the tables as they were
  return takeFiles([...event.dataTransfer.files]);
});
await follow();
