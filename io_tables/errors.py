"""The one error family, and the collector that lets a single pass report every problem."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from numbers import Integral

SHOWN_PER_KIND = 10


class FrontierTfpError(Exception):
    """An error whose text tells the user the cause and what to do."""

    exit_status = 1


class InputError(FrontierTfpError):
    """Bad input. `problems` holds one message for each fault found."""

    exit_status = 2

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n".join(["The input has these problems:", *(f"- {text}" for text in self.problems)])


class TooLargeError(InputError):
    """Input past a stated limit. It ends the reading at once."""


class NoSolutionError(FrontierTfpError):
    """The input is well formed, but the model has no solution that can be verified."""

    exit_status = 3


@dataclass
class Findings:
    """Problems stop the work; warnings and assumptions travel with the result to the user."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def add_problems(self, messages: Iterable[str], count: int, source: str) -> None:
        """Record the first few of `count` problems of one kind, and say how many more there are."""
        self.problems.extend(islice(messages, SHOWN_PER_KIND))
        if count > SHOWN_PER_KIND:
            self.problems.append(f"{source}: and {count - SHOWN_PER_KIND:,} more like the last.")

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))


def check_whole(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(f"{name} is {value!r}, but it must be a whole number from {least:,} to {most:,}.")
