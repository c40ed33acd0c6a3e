"""How often 95% intervals cover the truth, on synthetic panels."""

import benchmarks.measure  # noqa: F401

# isort: split
import numpy as np

from frontier import Workers, fit_link, fit_sfa
from tests.synthetic import TRUE_CLASSES, TRUE_LINK, TRUE_LOGIT, TRUE_MODEL, random_link_panel, random_panel

PANELS = 500


def frontier_covers(robust, seed):
    table = fit_sfa(
        random_panel(seed, 300), **TRUE_MODEL, membership="q", classes=2, starts=6, robust=robust
    ).coefficients
    return np.abs(table["estimate"] - np.concatenate([TRUE_CLASSES, TRUE_LOGIT], axis=None)) < 1.96 * table["std_error"]


def link_covers(_, seed):
    table = fit_link(random_link_panel(seed), unit="country", time="time", gap_form="lagged", controls="rain").estimates
    truth = [*TRUE_LINK.values(), 0.01]
    return (table["low"] < truth) & (table["high"] > truth)


def main():
    for name, covers, option in (
        ("Frontier", frontier_covers, False),
        ("Frontier, robust", frontier_covers, True),
        ("Link", link_covers, None),
    ):
        rates = np.mean(list(Workers().run(covers, option, range(PANELS))), axis=0)
        print(
            f"{name}: {rates.mean():.1%} over {PANELS} panels; by parameter, from {rates.min():.1%} to "
            f"{rates.max():.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
