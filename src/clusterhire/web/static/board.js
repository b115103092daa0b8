// The scrolling part of the timeline. Only the rows and weeks that are in view exist as elements.
import { allowMoves } from "./board_moves.js";
import { heightOf, holidayBands, rowElement, scaleOf, weekCells } from "./board_rows.js";
import { h } from "./dom.js";
import { daysBetween } from "./format.js";

const NARROWEST_WEEK = 32;
const MARGIN = 160; // pixels drawn beyond the edge, so that Tab and the arrows always have somewhere to go

export function boardOn(hint) {
  const [scale, bands, body] = [h("div.scale", { "aria-hidden": "true" }), h("div.bands"), h("div.board-rows")];
  const canvas = h("div.canvas", {}, scale, bands, body);
  const element = h("div.board", { role: "region", "aria-label": "Timeline", tabindex: 0, onscroll: fill }, canvas);
  const drawn = new Map();
  const board = {
    data: null,
    rows: [],
    tops: [0],
    week: NARROWEST_WEEK,
    weeks: [0, 0],
    pins: { start: {}, assign: [] },
  };

  function draw(data, rows, scrollTo) {
    const focused = element.contains(document.activeElement) && document.activeElement.id;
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
    bands.replaceChildren(...holidayBands(board));
    body.replaceChildren();
    drawn.clear();
    const own = focused ? rows.findIndex((row) => focused === `bar:${row.project?.name}`) : -1;
    const isAway =
      own >= 0 &&
      (board.tops[own] < element.scrollTop ||
        board.tops[own + 1] + MARGIN / 2 > element.scrollTop + element.clientHeight);
    if (isAway) element.scrollTop = board.tops[own] - element.clientHeight / 2; // a moved project has another row
    fill();
    if (focused) (document.getElementById(focused) ?? element).focus({ preventScroll: true });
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
    const text = (terms) => JSON.stringify([terms.start, terms.assign]);
    if (text(board.pins) !== text((board.pins = pins)) && board.data) draw(board.data, board.rows);
  }

  let width = 0;
  new ResizeObserver(() => {
    if (board.data && width !== (width = element.clientWidth)) draw(board.data, board.rows);
    else fill();
  }).observe(element);
  allowMoves(element, board, hint);
  return { element, draw, showPins };
}
