// The scrolling part of the timeline. Only the rows and weeks that are in view exist as elements.
import { linkLayer, linksByProject, linkShapes, linksInWords } from "./board_links.js";
import { allowMoves } from "./board_moves.js";
import { bandsOf, heightOf, rowElement, scaleOf, weekCells } from "./board_rows.js";
import { h } from "./dom.js";
import { daysBetween } from "./format.js";

const NARROWEST_WEEK = 32;
const MARGIN = 160; // pixels drawn beyond the edge, so that Tab and the arrows always have somewhere to go

export function boardOn(hint, linkWords) {
  const [scale, bands, body] = [h("div.scale", { "aria-hidden": "true" }), h("div.bands"), h("div.board-rows")];
  const links = linkLayer();
  const canvas = h("div.canvas", {}, scale, bands, h("div.board-body", {}, body, links));
  const element = h("div.board", { role: "region", "aria-label": "Timeline", tabindex: 0, onscroll: fill }, canvas);
  const drawn = new Map();
  const board = {
    data: null,
    rows: [],
    tops: [0],
    week: NARROWEST_WEEK,
    weeks: [0, 0],
    links: new Map(),
    selected: null, // the name of the project whose links are drawn
    pins: { start: {}, assign: [], assign_part: [] },
  };

  function draw(data, rows, scrollTo) {
    const focused = element.contains(document.activeElement) && document.activeElement.id;
    if (data !== board.data) board.links = linksByProject(data.projects);
    Object.assign(board, { data, rows, tops: [0], weeks: [0, 0] });
    for (const row of rows) board.tops.push(board.tops.at(-1) + heightOf(row));
    const room = element.clientWidth - parseFloat(getComputedStyle(element).getPropertyValue("--names"));
    board.week = Math.max(NARROWEST_WEEK, Math.floor(room / data.weeks));
    canvas.style.cssText = `--week: ${board.week}px; --weeks: ${data.weeks}`;
    body.style.height = `${board.tops.at(-1)}px`;
    if (scrollTo)
      element.scrollTo({
        top: 0,
        left: scrollTo.day ? (daysBetween(data.first, scrollTo.day) / 7 - 1) * board.week : undefined,
      });
    bands.replaceChildren(...bandsOf(board));
    body.replaceChildren();
    drawn.clear();
    const own = focused ? rows.findIndex((row) => focused === `bar:${row.project?.name}`) : -1;
    const isAway =
      own >= 0 &&
      (board.tops[own] < element.scrollTop ||
        board.tops[own + 1] + MARGIN / 2 > element.scrollTop + element.clientHeight);
    if (isAway) element.scrollTop = board.tops[own] - element.clientHeight / 2; // a moved project has another row
    fill();
    select(board.selected);
    if (focused) (document.getElementById(focused) ?? element).focus({ preventScroll: true });
  }

  function select(name) {
    board.selected = name;
    links.replaceChildren(...linkShapes(board, name));
    const words = linksInWords(board, name);
    if (linkWords.textContent !== words) linkWords.textContent = words;
    for (const [at, row] of drawn) row.classList.toggle("selected", board.rows[at].project?.name === name);
  }

  // A project stays selected while its panel is open, and until something else on the board is.
  function selectRowOf({ target }) {
    const row = board.rows[target.closest(".board-row")?.dataset.row];
    if (row) select(row.project?.name ?? null);
  }

  function fill() {
    if (!board.data) return;
    const { tops, rows } = board;
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = element;
    const weeks = [
      Math.max(0, Math.floor((scrollLeft - MARGIN) / board.week)),
      Math.min(board.data.weeks, Math.ceil((scrollLeft + clientWidth) / board.week)),
    ];
    const hasMoved = String(weeks) !== String(board.weeks);
    board.weeks = weeks;
    const isInView = (at) => tops[at + 1] > scrollTop - MARGIN && tops[at] < scrollTop + clientHeight + MARGIN;
    for (const [at, row] of drawn) {
      if (!isInView(at) && !row.contains(document.activeElement)) {
        row.remove();
        drawn.delete(at);
      } else if (hasMoved) {
        row.querySelector(".loads")?.replaceChildren(...weekCells(board, rows[at].person));
      }
    }
    for (
      let at = tops.findIndex((top) => top > scrollTop - MARGIN) - 1;
      at < rows.length && (at < 0 || isInView(at));
      at++
    ) {
      if (at < 0 || drawn.has(at)) continue;
      const next = Math.min(...[...drawn.keys()].filter((other) => other > at));
      drawn.set(at, body.insertBefore(rowElement(board, at), drawn.get(next) ?? null));
    }
    if (hasMoved) scale.replaceChildren(...scaleOf(board));
  }

  function showPins(pins) {
    const text = (terms) => JSON.stringify([terms.start, terms.assign, terms.assign_part]);
    if (text(board.pins) !== text((board.pins = pins)) && board.data) draw(board.data, board.rows);
  }

  let width = 0;
  new ResizeObserver(() => {
    if (!element.clientWidth) return; // it has left the page
    if (board.data && width !== (width = element.clientWidth)) draw(board.data, board.rows);
    else fill();
  }).observe(element);
  element.addEventListener("focusin", selectRowOf);
  element.addEventListener("pointerdown", selectRowOf); // Safari gives a clicked button no focus
  element.addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  allowMoves(element, board, hint);
  return { element, draw, showPins };
}
