"""Turning a scenario's changes into each year's parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from frontier.cge.settings import Change
from frontier.cge.system import Lever, System
from io_tables.arrays import Floats, Integers
from io_tables.errors import InputError
from io_tables.wording import listed, quoted, suggestion

_AXES = {
    "commodities": ("commodity", "sector"),
    "partners": ("rest_of_world",),
    "activities": ("activity", "sector"),
    "factors": ("labour", "capital", "land"),
}
_PREPOSITIONS = {
    "factors": "of",
    "commodities": "for",
    "activities": "in",
    "partners": "with",
    "payers": "from",
    "receivers": "to",
}
_AMOUNTS = {"cut": "cut by {:g}%", "change": "changed by {:+g}%"}
_UNITS = {
    "rate": {"add": "moved by {:+g} points", "to": "set to {:g}%"},
    "index": {"add": "moved by {:+g}% of the level with no change", "to": "set to {:g}% of the level with no change"},
    "money": {"add": "moved by {:+,g} in the SAM's unit", "to": "set to {:,g} in the SAM's unit"},
}


@dataclass(frozen=True)
class Step:
    """A change, with the parameters that it applies to."""

    key: str
    change: Change
    lever: Lever
    positions: Integers
    start: int

    def target(self, now: Floats) -> Floats:
        change, kind = self.change, self.lever.kind
        if change.cut is not None or change.change is not None:
            return now * (1 + ((change.change or 0) - (change.cut or 0)) / 100)
        amount = (change.to or 0) + (change.add or 0)
        if kind == "money":  # The amount is for the chosen flows together, in proportion to their sizes.
            split = np.abs(now) / np.abs(now).sum() if now.any() else np.full(len(now), 1 / len(now))
            return np.asarray(now + split * (amount - now.sum() * (change.to is not None)))
        return now * (change.add is not None) + amount / 100

    def apply(self, p: Floats, year: int) -> None:
        done = min(max((year - self.start + 1) / self.change.phase_in, 0), 1)
        now = p[self.positions]
        p[self.positions] = values = (1 - done) * now + done * self.target(now)
        lowest, text = {"rate": (-1, "a rate of -100% or less"), "index": (0, "zero or less")}.get(
            self.lever.kind, (-np.inf, "")
        )
        if (values <= lowest).any():
            raise InputError(f"{self.key} takes {self.lever.name} to {text}. Make the change smaller.")


def _positions(system: System, lever: Lever, change: Change, key: str) -> Integers:
    accounts, size = system.base.accounts, lever.place.stop - lever.place.start
    chosen, partly = np.ones(size, dtype=bool), np.zeros(size, dtype=bool)
    for axis in (*_AXES, "payers", "receivers"):
        if (names := getattr(change, axis)) is None:
            continue
        if axis not in lever.axes:
            raise InputError(
                f"{key}: {lever.name} cannot be chosen by {axis}. Use {listed(lever.axes) or 'no such key'}."
            )
        entries, members = lever.axes[axis]
        among = accounts.of(*_AXES.get(axis, accounts.roles))
        named = np.isin(members, among[accounts.chosen(names, among, f"{key}.{axis}")])
        some = np.bincount(entries, named, size) > 0
        chosen, partly = chosen & some, partly | (some & (np.bincount(entries, ~named, size) > 0))
    if (chosen & partly).any():
        raise InputError(
            f"{key}: a mobile factor has one endowment for all its activities. Leave activities out, or name other "
            "factors."
        )
    return np.flatnonzero(chosen) + int(lever.place.start)


def steps(system: System, changes: Mapping[str, Sequence[Change]], place: str) -> list[Step]:
    """In the order in which they are written, each acting on the result of those before."""
    levers: dict[str, list[Lever]] = {}
    for lever in system.levers:
        levers.setdefault(lever.name, []).append(lever)
    levers["world_prices"] = [*levers["import_prices"], *levers["export_prices"]]
    first, found = system.base.settings.base_year, []
    last = first + system.base.settings.years - 1
    for name, listing in changes.items():
        key = f"{place}.{name}"
        if name not in levers:
            raise InputError(
                f"{key}: a scenario cannot change {quoted(name)} under this model's closure."
                + (suggestion(name, [*levers, "description", "link"]) or "")
                + f" It can change {listed(sorted(levers), 30)}."
            )
        for change in listing:
            start = first if change.start is None else change.start
            if start < first:
                raise InputError(
                    f"{key}.start is {start}, before the first year, {first}. Correct it, or set base_year."
                )
            positions = np.concatenate([_positions(system, lever, change, key) for lever in levers[name]])
            if not len(positions):
                system.findings.warnings.append(f"{key} applies to nothing: the model has no such flow.")
                continue
            if 0 < (change.cut or 0) <= 1:
                system.findings.warnings.append(f"{key} is cut by only {change.cut:g}%. Did you give a fraction?")
            if start + change.phase_in - 1 > last:
                system.findings.warnings.append(
                    f"{key} is not complete until {start + change.phase_in - 1}, after the last year, {last}."
                )
            found.append(Step(key, change, levers[name][0], positions, start))
    return found


def described(found: Sequence[Step]) -> str:
    """The changes in words."""
    sentences = []
    for step in found:
        given, forms = step.change.model_dump(exclude_none=True), _AMOUNTS | _UNITS[step.lever.kind]
        words = [step.key.rpartition(".")[2].replace("_", " ").capitalize()]
        words += [f"{word} {listed(given[axis], 4)}" for axis, word in _PREPOSITIONS.items() if axis in given]
        words += [form.format(given[key]) for key, form in forms.items() if key in given]
        words += [f"from year {step.start}"] * ("start" in given)
        words += [f"over {step.change.phase_in} years"] * (step.change.phase_in > 1)
        sentences.append(" ".join(words) + ".")
    return " ".join(sentences)
