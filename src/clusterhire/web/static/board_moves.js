// Clicking, dragging and the keys of the timeline.
import { taskIn } from "./board_rows.js";
import { dayInWords, later } from "./format.js";
import { explain, giveTask, offerTask } from "./panel.js";
import { solve } from "./terms.js";

const USUAL_HINT = "Click for the reason. Drag a project to move it, or a task onto someone else.";
const LEAST_DRAG = 5;
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

export function allowMoves(element, board, hint) {
  const rowOf = (target) => board.rows[target?.closest(".board-row")?.dataset.row] ?? {};
  const startAfter = (project, weeks) => later(board.data.first, project.start + 7 * weeks);
  const taskOf = (bar) => taskIn(board, rowOf(bar), Number(bar.dataset.span));
  let drag = null;
  let wasDragged = false;
  hint.textContent = USUAL_HINT;

  function preview(bar, weeks) {
    const { project } = rowOf(bar);
    bar.dataset.weeks = weeks;
    bar.style.translate = `${weeks * board.week}px`;
    const isBeyond = project.slip + weeks < 0 || project.slip + weeks > project.most_slip;
    const words = `Start ${project.name} on ${dayInWords(startAfter(project, weeks))}${isBeyond ? ", which is outside its dates" : ""}.`;
    hint.textContent = weeks ? `${words} ${drag ? "Let go" : "Press Enter"} to pin it.` : USUAL_HINT;
  }

  function pinStart(bar) {
    const { project } = rowOf(bar);
    const day = startAfter(project, Number(bar.dataset.weeks));
    preview(bar, 0);
    return solve({ kind: "move start", project: project.name, day }, "fewest");
  }

  function aim(event) {
    const row = document.elementsFromPoint(event.clientX, event.clientY).find((one) => one.matches(".board-row"));
    drag.target?.classList.remove("target");
    drag.target = rowOf(row).person && rowOf(row) !== rowOf(drag.bar) ? row : null;
    drag.target?.classList.add("target");
    hint.textContent = drag.target ? `Give it to ${rowOf(row).person.name}.` : "Drop it on someone else.";
  }

  function endDrag() {
    const { bar, target, hasMoved } = drag;
    [drag, wasDragged, hint.textContent] = [null, hasMoved, USUAL_HINT];
    setTimeout(() => (wasDragged = false));
    target?.classList.remove("target");
    bar.style.translate = "";
    return { bar, target, hasMoved };
  }

  element.addEventListener("click", (event) => {
    const control = event.target.closest("button");
    if (!control || wasDragged) return null;
    if (Number(control.dataset.weeks)) return pinStart(control);
    if (control.matches(".task:not(.fixed)")) return offerTask(taskOf(control));
    const { project, person, open } = rowOf(control);
    return person ? explain("expert", person.name) : explain("project", project?.name ?? open.project);
  });
  element.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const isProjectBar = target.matches(".bar:not(.fixed)") && rowOf(target).project;
    if (key === "Escape" && drag) endDrag();
    if (isProjectBar && (key in STEPS || key === "Escape")) {
      event.preventDefault();
      preview(target, key === "Escape" ? 0 : Number(target.dataset.weeks ?? 0) + STEPS[key]);
    } else if (target !== element && (key === "ArrowUp" || key === "ArrowDown")) {
      event.preventDefault();
      const side = key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling";
      let row = target.closest(".board-row")[side];
      if (row?.matches(".group")) row = row[side];
      ((target.matches(".bar") && row?.querySelector("button.bar")) || row?.querySelector("button"))?.focus();
    }
  });
  element.addEventListener("focusout", ({ target }) => Number(target.dataset.weeks) && preview(target, 0));

  // A finger scrolls, so on a touch screen the panel does the moving.
  element.addEventListener("pointerdown", (event) => {
    const bar = event.target.closest("button.bar:not(.fixed)");
    if (!bar || event.button !== 0 || event.pointerType === "touch") return;
    drag = { bar, x: event.clientX + element.scrollLeft, y: event.clientY + element.scrollTop, hasMoved: false };
    bar.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!drag?.bar.isConnected) return;
    const [x, y] = [event.clientX + element.scrollLeft - drag.x, event.clientY + element.scrollTop - drag.y];
    if (!(drag.hasMoved ||= Math.hypot(x, y) > LEAST_DRAG)) return;
    if (drag.bar.matches(".task")) {
      drag.bar.style.translate = `0 ${y}px`;
      aim(event);
    } else {
      preview(drag.bar, Math.round(x / board.week));
    }
  });
  element.addEventListener("pointercancel", () => drag && endDrag());
  element.addEventListener("pointerup", () => {
    const { bar, target, hasMoved } = drag ? endDrag() : {};
    if (!hasMoved || !bar.isConnected) return null;
    return target ? giveTask(taskOf(bar), rowOf(target).person.name) : Number(bar.dataset.weeks) && pinStart(bar);
  });
}
