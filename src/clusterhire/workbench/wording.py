"""Messages as the page words them: where the command line has a flag, the page has a control."""

import re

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
    "from": "First day",
    "until": "Last day",
}
_CONTROLS = {flag: f"the setting “{label}”" for flag, label in SETTINGS.items()} | {
    "column": "the menu on the column",
    "net": "“Pay comes out of profit”",
    "skip": "“Turn it down” on the project",
    "tradeoff": "“Working together”",
    "start": "the pinned start",
    "assign": "the pinned task",
    **dict.fromkeys(
        ("experts", "projects", "collaborations", "history", "roles", "bookings", "leave"), "“Use as” on the sheet"
    ),
}
_VALUES = {
    "column": r"""(?: "[^"]*"| [\w.]+=.*?(?= or | to do | matches |[,.](?:\s|$)|$)(?: or count=)?)""",
    "where": r"""(?: "[^"]*"| \S+=\S*[^\s.,])""",
    "dates": "(?: dmy| mdy)",
    "decimal": "(?: '.')",
    "grid-unit": "(?: hours| days| percent| fte)",
    "tradeoff": "(?: 1)",
}
_FLAG = re.compile("|".join(rf"(?<![\w\"-])--{flag}(?![\w-]){_VALUES.get(flag, '(?:)')}?" for flag in _CONTROLS))
_REPEATED = re.compile(r"(the (?:menu on the column|setting “[^”]*”))(?: or \1)+")
_RULES = {
    "budget": "A budget of {}",
    "hire": "Hire {}",
    "exclude": "Leave out {}",
    "require": "Take {}",
    "skip": "Turn down {}",
    "max-communication": "A communication cost of at most {}",
    "start": "Start {}",
    "assign": "Give {}",
}


def for_the_page(message: str) -> str:
    text = _FLAG.sub(lambda flag: _CONTROLS[flag[0][2:].split(" ")[0]], message)
    text = _REPEATED.sub(r"\1", text).replace("leave out the setting", "turn off the setting")
    return text[:1].upper() + text[1:] if message.startswith("--") else text


def rule_in_words(rule: str) -> str:
    """One entry of a conflict, such as "--hire Ada"."""
    flag, _, value = rule[2:].partition(" ")
    if flag in ("start", "assign"):
        value = (" on " if flag == "start" else " to ").join(value.rsplit("=", 1))
    return _RULES[flag].format(f"{float(value):,.10g}" if flag in ("budget", "max-communication") else value)
