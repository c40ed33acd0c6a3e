"""How the cost of poverty measures and of integrated microsimulation grows, on synthetic surveys."""

import sys

from benchmarks.measure import best_time, process

# isort: split
import numpy as np
import pandas as pd

import frontier
from tests.synthetic_sams import random_sam


def measures():
    first = None
    for rows in (10_000, 100_000, 1_000_000):
        rng = np.random.default_rng(0)
        cluster = np.arange(rows) // 20
        data = pd.DataFrame({"y": rng.lognormal(8, 0.8, rows), "w": rng.uniform(1, 9, rows), "cluster": cluster})
        data = data.assign(size=rng.integers(1, 9, rows), region=cluster % 10)
        columns = {"income": "y", "weight": "w", "size": "size", "cluster": "cluster", "strata": "region"}
        seconds, _ = best_time(
            lambda data=data, columns=columns: frontier.measure_poverty(
                frontier.read_survey(data, by="region", **columns)
            )
        )
        first = first or (seconds, rows * np.log(rows))
        print(
            f"All measures for {rows:,} households in ten regions: {seconds:.3f} s, {seconds / first[0]:.1f} times the "
            f"first, where n log n gives {rows * np.log(rows) / first[1]:.0f}"
        )


def integrated(rows):
    """Reconcile, solve a baseline and a reform, and measure the effects."""
    sam, rng = random_sam(0, 40, plain=True), np.random.default_rng(0)
    goods = [code for code in sam.index if code.startswith("c_")]
    data = pd.DataFrame(rng.dirichlet(np.ones(40), rows), columns=goods)
    data = data.assign(y=rng.lognormal(8, 0.8, rows), lab=(wages := rng.random(rows)), cap=1 - wages)
    columns = {"spending": dict(zip(goods, goods, strict=True)), "sources": {"lab": "lab", "cap": "cap"}}
    model = frontier.read_model(sam, {"households": {"demand": "eles"}})
    survey = frontier.read_survey(data, income="y", **columns)
    return frontier.microsimulate(survey, model, method="integrated", cut_tariffs=100)


def main():
    measures()
    first = None
    for rows in (1_000, 10_000, 100_000):
        seconds, _ = best_time(lambda rows=rows: integrated(rows), 3)
        _, memory = process("-m", "benchmarks.poverty", rows, repeats=1)
        first = first or (seconds, rows * np.log(rows), memory)
        print(
            f"{rows:,} integrated households and 40 sectors: {seconds:.2f} s and {memory:.0f} MB, "
            f"{seconds / first[0]:.1f} and {memory / first[2]:.1f} times the first, where n log n gives "
            f"{rows * np.log(rows) / first[1]:.0f}"
        )


if __name__ == "__main__":
    integrated(int(sys.argv[1])) if sys.argv[1:] else main()
