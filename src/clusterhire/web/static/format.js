// Numbers and days as people write them. Days are ISO text, and have no time zone.

const DAY = 86_400_000;
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function amount(value) {
  const digits = Math.round(value * 100) % 100 === 0 ? 0 : 2;
  return value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).replace("-", "−");
}

export const signed = (value) => (Math.abs(value) < 0.005 ? "±0" : `${value > 0 ? "+" : ""}${amount(value)}`);
export const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
export const signedFigure = (value) => `${value < 0 ? "−" : "+"}${figure(Math.abs(value))}`;
export const percent = (share) => `${Math.round(100 * share)}%`;
export const count = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
export function listing(items, most = 6) {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${amount(items.length - most)} more`] : items;
  return [shown.slice(0, -1).join(", "), shown.at(-1)].filter(Boolean).join(" and ");
}

// How one plan's figures differ from another's. `word` is what their profit is called.
export function difference(before, after, word) {
  const profit = after.profit - before.profit;
  const margin = profit - (after.spend - before.spend) - (after.payroll - before.payroll);
  const open =
    after.open_days !== before.open_days ? `open days ${signedFigure(after.open_days - before.open_days)}, ` : "";
  const charges = after.charges !== before.charges ? `, charges ${signed(after.charges - before.charges)}` : "";
  return `${open}${word.toLowerCase()} ${signed(profit)}, margin ${signed(margin)}${charges}, ${count(after.change_count, "change")}`;
}

export const later = (day, days) => new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
export const daysBetween = (first, day) => Math.round((Date.parse(day) - Date.parse(first)) / DAY);
export const monthOf = (day) => `${MONTHS[Number(day.slice(5, 7)) - 1]} ${day.slice(0, 4)}`;
export const dayInWords = (day) => `${Number(day.slice(8))} ${monthOf(day).slice(0, 3)} ${day.slice(0, 4)}`;
export const today = () => new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString().slice(0, 10);
