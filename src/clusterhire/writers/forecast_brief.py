"""What every output says of a forecast: its sentences, its figures and its tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from clusterhire.analysis.forecast.result import Alternative, Call, Forecast, Range
from clusterhire.model.api import fold
from clusterhire.words import amount, count, day_in_words, figure, listing, month_in_words, percent

Form = Literal["text", "money", "revenue", "share", "days", "day"]  # money could give pay away, and revenue cannot
_MOST_THAT_IT_HANGS_ON, _MOST_NAMED = 8, 3

_OTHER_CHOICE: dict[str, Form] = {"The other choice costs": "money", "Give or take": "money", "Note": "text"}


class Table(NamedTuple):
    """`key` names it to a template, and `columns` has each header with the form of its cells."""

    key: str
    title: str
    caption: str
    columns: dict[str, Form]
    rows: list[Sequence[Any]]

    def without_pay(self) -> "Table":
        return self._only([at for at, form in enumerate(self.columns.values()) if form != "money"])

    def without_empty_columns(self) -> "Table":
        return self._only([at for at, cells in enumerate(zip(*self.rows, strict=True)) if set(cells) - {None, ""}])

    def _only(self, kept: Sequence[int]) -> "Table":
        columns = dict(list(self.columns.items())[at] for at in kept)
        return self._replace(columns=columns, rows=[[row[at] for at in kept] for row in self.rows])

    @property
    def texts(self) -> list[list[str]]:
        return [list(map(_as_text, row, self.columns.values())) for row in self.rows]


def whole(money: float) -> str:
    return amount(round(money))


def _as_text(cell: Any, form: Form) -> str:
    forms = {"text": str, "money": whole, "revenue": whole, "share": percent, "days": whole, "day": day_in_words}
    return "" if cell is None else str(forms[form](cell))  # type: ignore[operator]


def _differences(own: Forecast, other: Alternative) -> dict[str, list[str]]:
    lists = {
        "also hire": set(other.hires) - set(own.hires),
        "do without": set(own.hires) - set(other.hires),
        "also bid for": set(other.bids) - set(own.bids),
        "pass on": set(own.bids) - set(other.bids),
    }
    return {verb: sorted(names) for verb, names in lists.items() if names}


def _span(days: Range) -> tuple[float, float]:
    return days[0], days[2]


@dataclass(frozen=True)
class ForecastBrief:
    forecast: Forecast
    hide_pay: bool = False

    def margin(self, value: float) -> float:
        """A value as a firm would state it."""
        return round(value - self.forecast.payroll - self.forecast.earned_before, 2)

    @cached_property
    def _deducted(self) -> float:
        """Charges and the price of distance, in the mean."""
        own = self.forecast
        return round(own.profit - own.spend - own.bid_cost - own.mean)

    @property
    def measure(self) -> str:
        if not self._deducted:
            return "margin"
        return "margin after charges and distance" if self.forecast.distance_price else "margin after charges"

    @property
    def headline(self) -> str:
        own = self.forecast
        bids = f"for {len(own.bids):,} of {count(len(own.deals), 'deal')}" if own.deals else ""
        if not own.vacancies:
            return f"Bid {bids}." if bids else "There is no vacancy to open, and no deal to bid for."
        hires = f"Open {len(own.hires):,} of {count(len(own.vacancies), 'vacancy', 'vacancies')}"
        return f"{hires if own.hires else 'Open no vacancy'}{f', and bid {bids}' if bids else ''}."

    @property
    def sentences(self) -> list[str]:
        own, found = self.forecast, list[str]()
        if own.stopped_by in ("interrupt", "callback"):
            found.append("It was stopped early, so a better decision is likely, and these figures are rough and low.")
        if own.hires:
            found.append(f"Hire {listing(own.hires, 4)}.")
        if own.conditions:
            found.append(f"This is with {listing(own.conditions, _MOST_NAMED)}.")
        if self.hide_pay:
            return found
        error = f", give or take {whole(2 * own.error)}" if own.error else ""
        low, high = (whole(self.margin(one)) for one in (own.low, own.high))
        found.append(f"The expected {self.measure} is {whole(self.margin(own.mean))}{error}.")
        found[-1] += f" At least eight outcomes in ten lie between {low} and {high}." if own.low < own.high else ""
        if other := own.on_expected_profits:
            found.append(self._against_expected_profits(other))
        if (more := own.with_proposed) and (opened := [one.name for one in own.proposed if one.yes]):
            gain = more.mean - own.mean
            verdict = f"adds {whole(gain)}" if gain > 2 * more.error else "adds nothing that could be measured"
            found.append(
                f"Opening {count(len(opened), 'new vacancy', 'new vacancies')}, with the bids that then pay, {verdict}."
            )
        return found

    def _against_expected_profits(self, other: Alternative) -> str:
        own, gain = self.forecast, self.forecast.mean - other.mean
        if (other.hires, other.bids) == (own.hires, own.bids):
            return "A plan on expected profits comes to the same hires and bids."
        text = f"On average, this decision earns {whole(abs(gain))} {'more' if gain >= 0 else 'less'} than a plan on "
        text += f"expected profits, give or take {whole(2 * other.error)}." if other.error else "expected profits."
        lists = _differences(own, other)
        if sum(map(len, lists.values())) > _MOST_NAMED:
            return f"{text} That plan has {count(len(other.hires), 'hire')} and {count(len(other.bids), 'bid')}."
        return f"{text} That plan would {listing([f'{verb} {listing(names)}' for verb, names in lists.items()])}."

    @property
    def figures(self) -> list[tuple[str, float]]:
        """Means over the outcomes."""
        own = self.forecast
        revenue = [("Expected revenue", own.profit - own.earned_before)]
        costs = {"Outside spend": own.spend, "Bids": own.bid_cost, "Payroll": own.payroll}
        rest = [(name, cost) for name, cost in costs.items() if cost]
        rest += [("Expected margin", self.margin(own.mean) + self._deducted)]
        rest += [(self.measure.removeprefix("margin ").capitalize(), self.margin(own.mean))] if self._deducted else []
        return [(name, round(value)) for name, value in (revenue if self.hide_pay else revenue + rest)]

    @cached_property
    def tables(self) -> list[Table]:
        found = [self._vacancies, self._proposed, self._deals, self._hangs_on, self._contractors, self._cautions]
        found += [self._months, self._shortages]
        found = [one.without_pay() for one in found if one.key != "cautions"] if self.hide_pay else found
        return [one.without_empty_columns() for one in found if one.rows]

    def _other_choice(self, call: Call) -> tuple[float | None, float | None, str]:
        remarks = {
            "Settled by a pin or a rule": call.pinned,
            "Close call": call.close and not call.pinned,
            "Over the budget": call.over_budget and not self.hide_pay,
            f"A switch also changes {listing(call.goes_with, 3)}": call.goes_with,
        }
        note = ". ".join(text for text, holds in remarks.items() if holds)
        is_sampled = call.other_choice_costs is not None and self.forecast.error
        return call.other_choice_costs, 2 * (call.error or 0) if is_sampled else None, note

    @property
    def _about_the_other_choice(self) -> str:
        if self.hide_pay:
            return ""
        measure = f"{self.measure}, with caution" if self.forecast.caution else f"expected {self.measure}"
        text = f"What the other choice would cost is in {measure}, with all other choices as they are."
        if self.forecast.other_choices_estimated:
            text += " It is a rough estimate, and may be under 0. To price one choice in full, pin it the other way."
        return text

    @property
    def _vacancies(self) -> Table:
        columns: dict[str, Form] = {"Vacancy": "text", "Hire": "text", "Pay and fee": "money"}
        columns |= _OTHER_CHOICE
        calls = sorted(self.forecast.vacancies, key=lambda one: (not one.yes, -(one.other_choice_costs or 0)))
        rows = [(one.name, _yes(one.yes), one.cost, *self._other_choice(one)) for one in calls]
        return Table("vacancies", "Vacancies", self._about_the_other_choice, columns, list(rows))

    @property
    def _proposed(self) -> Table:
        columns: dict[str, Form] = {"Vacancy": "text", "Hire": "text", "Skills": "text", "Grade": "text"}
        columns |= {"From": "day", "Day rate": "money", "The other choice costs": "money", "Note": "text"}
        rows = [
            (
                *(
                    one.name,
                    _yes(one.yes),
                    listing(
                        [
                            f"{skill} {level:g}"
                            for skill, level in one.skills.items()
                            if not (one.grade and fold(skill) == "grade")
                        ]
                    ),
                ),
                *(one.grade, one.start, one.rate, one.other_choice_costs, "Close call" if one.close else ""),
            )
            for one in sorted(self.forecast.proposed, key=lambda one: not one.yes)
        ]
        caption = "The tables have no candidates, so these were made up from the days that are bought in, and paid as "
        caption += "people like them are. No other figure here counts them: to take one up, add it as a candidate."
        return Table("proposed", "Vacancies to consider", caption, columns, list(rows))

    @property
    def _deals(self) -> Table:
        columns: dict[str, Form] = {"Deal": "text", "Bid": "text", "Revenue": "revenue", "Chance": "share"}
        columns |= {"Bid cost": "revenue", **_OTHER_CHOICE}
        calls = sorted(self.forecast.deals, key=lambda one: (not one.yes, -(one.other_choice_costs or 0)))
        rows = [
            (one.name, _yes(one.yes), one.profit, one.probability, one.cost, *self._other_choice(one)) for one in calls
        ]
        return Table(
            "deals", "Deals", "" if self.forecast.vacancies else self._about_the_other_choice, columns, list(rows)
        )

    @property
    def _hangs_on(self) -> Table:
        def variance(call: Call) -> float:
            return (call.if_won or 0) ** 2 * (call.probability or 0) * (1 - (call.probability or 0))

        total = sum(map(variance, self.forecast.deals))
        calls = sorted(filter(variance, self.forecast.deals), key=variance, reverse=True)[:_MOST_THAT_IT_HANGS_ON]
        columns: dict[str, Form] = {"Deal": "text", "Chance": "share", "A win adds": "money"}
        rows = [(one.name, one.probability, one.if_won, round(variance(one) / total, 3)) for one in calls]
        caption = "The bids whose result moves the margin most, after what it costs to staff them."
        return Table("hangs", "What it hangs on", caption, columns | {"Share of the uncertainty": "share"}, list(rows))

    @property
    def _contractors(self) -> Table:
        columns: dict[str, Form] = {"Contractor": "text", "Chance of a call": "share", "From": "day", "Until": "day"}
        columns |= {"Days, low": "days", "Days, high": "days"}
        rows = [(one.name, one.chance, one.start, one.end, *_span(one.days)) for one in self.forecast.contractors]
        caption = "The dates and the days are for the outcomes in which they are called."
        return Table("contractors", "Contractors to have ready", caption, columns, list(rows))

    @property
    def _cautions(self) -> Table:
        own = self.forecast

        def changes(other: Alternative) -> str:
            lists = _differences(own, other).items()
            said = " ".join(f"{verb.capitalize()} {listing(names, 3)}." for verb, names in lists)
            return "This decision." if other.caution == own.caution else said or "The same decision."

        columns: dict[str, Form] = {"Caution": "text", "Expected": "money", "Worst fifth": "money", "Changes": "text"}
        rows = [
            (figure(one.caution or 0), self.margin(one.mean), self.margin(one.worst_fifth), changes(one))
            for one in own.cautions
        ]
        caption = "Caution is the weight on the worst fifth of outcomes. Each row is decided afresh."
        if error := max((one.error for one in own.cautions), default=0):
            caption += f" A difference of under {whole(2 * error)} may be chance."
        return Table("cautions", "What caution costs", caption, columns, list(rows) if rows[1:] else [])

    @property
    def _months(self) -> Table:
        columns: dict[str, Form] = {"Month": "text", "Demand, low": "days", "Demand, middle": "days"}
        columns |= {"Demand, high": "days", "Staff and hires": "days", "With contractors": "days"}
        rows = [
            (month_in_words(one.month), *one.demand, one.capacity, one.with_contractors) for one in self.forecast.months
        ]
        caption = "Days of work, against the days that people have after their bookings and leave."
        return Table("months", "Demand and capacity", caption, columns, list(rows))

    @property
    def _shortages(self) -> Table:
        columns: dict[str, Form] = {"Skill": "text", "Month": "text", "Chance of running short": "share"}
        columns |= dict.fromkeys(("Days short, low", "Days short, high", "Bench, low", "Bench, high"), "days")
        own = sorted(self.forecast.shortages, key=lambda one: (-one.chance, -one.days_short[2], one.skill, one.month))
        rows = [
            (one.skill, month_in_words(one.month), one.chance, *_span(one.days_short), *_span(one.bench_days))
            for one in own
        ]
        caption = "Days short are bought in as open seats. The bench is the idle days of staff who have the skill. "
        caption += "Low and high are the 10th and 90th percentiles."
        return Table("shortages", "Shortages by skill", caption, columns, list(rows))

    @property
    def basis(self) -> list[tuple[str, list[str]]]:
        return [(heading, [text]) for heading, text in self._basis()]

    def _basis(self) -> Iterator[tuple[str, str]]:
        own = self.forecast
        currency = f" Amounts are in {own.currency}." if own.currency else ""
        yield "Period", f"From {day_in_words(own.first_day)} to {day_in_words(own.last_day)}.{currency}"
        if own.drawn:
            text = f"It was chosen on {count(own.chosen_on, 'outcome')}, and its figures are from {len(own.values):,} "
            text += "fresh ones. Each deal wins in its own share of them, whatever the others do. "
            yield "Outcomes", text + "“Give or take” is two standard errors of the mean."
        else:
            text = f"It was chosen on the {count(own.chosen_on, 'outcome')} listed, and its figures are from the same. "
            yield "Outcomes", text + "On any others it is likely to earn a little less."
        rate = "" if self.hide_pay else f", at {amount(own.open_rate)} a day"
        text = f"Every bid that wins is done, and every hire is paid. What nobody can do is bought in{rate}. "
        yield (
            "It assumes",
            text
            + "Each outcome is staffed as if all its wins were known at once, which flatters every decision a little.",
        )
        if own.caution:
            yield "Caution", f"A weight of {figure(own.caution)} goes to the mean of the worst fifth of outcomes."
        if self.hide_pay:
            return
        if own.budget is not None:
            spent = own.bid_cost + sum(one.cost for one in own.vacancies if one.yes)
            yield "Budget", f"The hires and the bids take {whole(spent)} of {amount(own.budget)}."
        where = "at these probabilities" if own.drawn else "on these outcomes"
        text = f"On these terms no decision can expect over {whole(self.margin(own.value_bound))} {where}. That is "
        text += "proved, and not statistical, but it is loose: it lets every deal come in part."
        yield "Ceiling", text + (" Every allowed decision was tried." if own.every_decision_tried else "")


def _yes(flag: bool) -> str:
    return "Yes" if flag else "No"
