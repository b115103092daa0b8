"""Messages as the page words them: where the command line has a flag, the page has a control."""

from clusterhire.errors import InputError
from clusterhire.messages import Message, Part, Remedy
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS

SETTINGS = {
    "calendar": "Plan over dates",
    "default-cost": "Cost where none is given",
    "default-profit": "Profit where none is given",
    "default-capacity": "Capacity where none is given",
    "levels": "Words for levels",
    "where": "Only rows where",
    "expected": "Weigh profits by their chances",
    "keep-all-rows": "Keep lost deals and leavers",
    "encoding": "Text encoding",
    "decimal": "Decimal mark",
    "workweek": "Working week",
    "hours-per-day": "Hours in a day",
    "dates": "Order of dates",
    "grid-unit": "Schedules are in",
    "weeks": "Week numbers",
    "from": "First day",
    "until": "Last day",
}
TERMS = {"budget": "budget", "net": "net", "tradeoff": "closeness"}  # by flag: its control beside Solve
TERMS |= dict.fromkeys(("split", "split-cost", "open-rate", "cover-after"), "staffing")
_CONTROLS = {flag: f"the setting “{label}”" for flag, label in SETTINGS.items()} | {
    "column": "the menu on the column",
    "ignore": "“Do not use it”",
    "net": "“Pay comes out of profit”",
    "exclude": "“Leave them out” on the person",
    "hire": "“Hire them” on the person",
    "outcomes": "the number of outcomes",
    "skip": "“Turn it down” on the project",
    "tradeoff": "“Working together”",
    "start": "the pinned start",
    "assign": "the pinned task",
    "assign-part": "the pinned part",
    "split": "“Roles may be shared and handed over”",
    "open-rate": "“A day of an open seat costs”",
    "split-cost": "“A split is charged”",
    "cover-after": "“Cover any absence of more than”",
    "renamed": "the answer on its name",
    "budget": "a budget",
    **dict.fromkeys((*TIDY_KINDS, *DATED_KINDS), "“Use as” on the sheet"),
}


def control_for(remedy: Remedy) -> str:
    """A remedy's words on the page. One that has no control is left as its flag."""
    if remedy.label:
        return remedy.label
    if remedy.option not in _CONTROLS:
        return str(remedy)
    return f"turn off {_CONTROLS[remedy.option]}" if remedy.off else _CONTROLS[remedy.option]


def page_words(message: Message) -> list[tuple[Part, str]]:
    """Each part with its words, after the message's place if it has one."""
    parts = (f"{message.place}: ", *message.parts) if message.place else message.parts
    words = [part if isinstance(part, str) else control_for(part) for part in parts]
    if isinstance(parts[0], Remedy):
        words[0] = words[0][:1].upper() + words[0][1:]
    return list(zip(parts, words, strict=True))


def for_the_page(message: Message) -> str:
    return "".join(text for _, text in page_words(message))


def error_for_the_page(error: Exception) -> str:
    if not isinstance(error, InputError):
        return str(error)
    return str(InputError([Message(fault.code, for_the_page(fault)) for fault in error.faults]))
