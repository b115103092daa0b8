"""The two ways a request can fail: the input is bad, or no plan meets the constraints."""

from collections.abc import Sequence

from clusterhire.messages import Message, Part, Subject

SCREENFUL = 15


def screenful(items: Sequence[object]) -> list[str]:
    """A line for each of the first few, and one that counts the rest."""
    rest = [f"... and {len(items) - SCREENFUL:,} more."] if len(items) > SCREENFUL else []
    return [*map(str, items[:SCREENFUL]), *rest]


class InputError(ValueError):
    """Bad input or usage. The message says where, and how to fix it."""

    def __init__(self, faults: str | Message | Sequence[Message]) -> None:
        if isinstance(faults, str):
            faults = Message("bad-input", faults)
        self.faults = (faults,) if isinstance(faults, Message) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(screenful(self.faults))


class BadValueError(ValueError):
    """Raised by the parser of one value. Whoever knows the cell or the option adds that, through `message_of`."""

    def __init__(self, code: str, *parts: Part, subjects: tuple[Subject, ...] = ()) -> None:
        super().__init__(code, *parts)
        self.message = Message(code, *parts, subjects=subjects)

    def __str__(self) -> str:
        return str(self.message)


def message_of(error: ValueError) -> Message:
    """The record behind whatever a parser raised."""
    if isinstance(error, InputError):
        return error.faults[0]
    return error.message if isinstance(error, BadValueError) else Message("bad-value", str(error))


class NoPlanError(Exception):
    """The constraints were not met.

    `conflict` names a small set of them that clash. `proved` is True where no plan can exist, and False where none
    was found in time. `shortage` names the skill, the days and the shortfall, where plain overload is the cause.
    """

    def __init__(
        self,
        conflict: Sequence[str | Message],
        proved: bool,
        interrupted: bool = False,
        warnings: Sequence[str] = (),
        shortage: Message | None = None,
    ) -> None:
        super().__init__(tuple(conflict), proved, interrupted, tuple(warnings), shortage)
        self.warnings, self.shortage = tuple(warnings), shortage
        self.conflict, self.proved, self.interrupted = tuple(map(str, conflict)), proved, interrupted

    def __str__(self) -> str:
        listed = "".join(f"\n  - {item}" for item in screenful(self.conflict))
        listed += f"\n{self.shortage}" if self.shortage else ""
        if self.proved:
            return f"Proved impossible: no plan meets all of these. Relax one of them.{listed}"
        if self.warnings:
            return f"None found. {self.warnings[0]} A plan may exist that meets all of these.{listed}"
        return f"None found in time: a plan may exist that meets all of these. Allow more time, or relax one.{listed}"


def conflict_of(error: NoPlanError) -> list[Message]:
    """`error.conflict` as records. It is a function to keep it out of the public surface."""
    return [item if isinstance(item, Message) else Message("conflict", item) for item in error.args[0]]


def quoted(text: object, limit: int = 60) -> str:
    """A user's text, short enough for a message."""
    shown = str(text)
    return f'"{shown[:limit]}..."' if len(shown) > limit else f'"{shown}"'
