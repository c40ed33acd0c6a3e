"""The CGE against cgelab, which must be installed by hand, and on a large synthetic SAM."""

import tempfile

from benchmarks.measure import US, best_time, process

# isort: split
import cgelab
import numpy as np

import frontier
from tests.synthetic_sams import column, macro, random_sam

YEARS = 10
# Where the two models coincide: Hosoe's standard model, with mobile capital that accumulates.
SETTINGS = {
    "elasticities": {"government": 1},
    "households": {"demand": "cobb_douglas"},
    "factors": {"cap": {"mobility": "mobile"}},
    "closure": {"numeraire": "lab", "government": "saving_share"},
    "dynamics": {"population_growth": 0},
}
CLOSURE = cgelab.Closure(government="saving_rate", foreign_saving_unit="foreign_currency")


def their_sam(sam):
    cells = sam.stack().rename_axis(["row", "col"]).rename("value").reset_index().query("value != 0")
    return cgelab.SAM.from_long(cells)


def their_economy(matrix, armington=2.0, transformation=2.0):
    spec = cgelab.ModelSpec(
        households=["hh"],
        factors=("lab", "cap"),
        numeraire_factor="lab",
        investment="s-i",
        tariff_account="mtax",
        value_added="cobb_douglas",
        export_rule="cet",
        sigma_armington=armington,
        sigma_cet=transformation,
        margins=False,
    )
    return cgelab.calibrate(matrix, spec)


def theirs(sam):
    """The baseline and the scenario, as ours are."""
    economy = their_economy(their_sam(sam))
    growth = cgelab.Growth(labour_factor="lab", capital_factor="cap", investment_deflator="own_price")
    scenarios = cgelab.Scenario(), cgelab.Scenario(tariff=0 * economy.tm0)
    return economy, [
        cgelab.run_path(economy, CLOSURE, years=range(YEARS), scenario=s, growth=growth) for s in scenarios
    ]


def draws():
    """A draw of every trade elasticity, with tariffs removed. cgelab starts from the SAM that it has already read."""
    sam, count = random_sam(0, 42, plain=True), 1000
    rules = {name: {"spread": 50} for name in ("armington", "transformation")}
    model = frontier.read_model(sam, SETTINGS | {"sensitivity": rules})
    ours, _ = best_time(lambda: frontier.simulate(model, cut_tariffs=100, draws=count, workers=frontier.Workers(1)), 3)
    matrix = their_sam(sam)

    def recalibrated(sigma):
        economy = their_economy(matrix, sigma, 4 - sigma)
        return cgelab.solve_period(economy, CLOSURE, cgelab.Scenario(tariff=0 * economy.tm0))

    values = np.linspace(1.1, 2.9, 10)
    theirs = best_time(lambda: [recalibrated(sigma) for sigma in values], 3)[0] / len(values)
    print(f"A draw: {1000 * ours / count:.2f} ms against {1000 * theirs:.1f} ms, 1/{theirs / ours * count:.1f}")
    kenya = US.parent / "sam" / "kenya-2019.csv"
    with tempfile.TemporaryDirectory() as folder:
        command = "-m", "frontier", "cge", kenya, "--cut-tariffs", 100, "--out", folder
        plain, drawn = (process(*command, "--draws", number, repeats=2) for number in (0, count))
    print(f"`cge --draws {count}` on Kenya, with the PDF: {drawn[0]:.1f} s, {drawn[0] / plain[0]:.1f} times no draws")


def main():
    draws()
    sam = random_sam(0, 42, plain=True)
    their_time, (economy, paths) = best_time(lambda: theirs(sam))
    settings = SETTINGS | {"dynamics": SETTINGS["dynamics"] | {"capital_stock": float(paths[0].capital_stock[0].sum())}}
    model = frontier.read_model(sam, settings)
    our_time, result = best_time(lambda: frontier.simulate(model, cut_tariffs=100, years=YEARS), 15)
    print(
        f"42 sectors, baseline and scenario: {our_time:.3f} s against {their_time:.3f} s, {their_time / our_time:.1f} "
        "times"
    )
    for year in (1, YEARS):
        period, output = paths[1].periods[year - 1], column(result.sectors, "output", "cut_tariffs", year)
        gap = np.abs(output[list(economy.acts)] / period.X - 1).max()
        rate = macro(result, "cut_tariffs", year)["exchange_rate"] / period.exchange_rate - 1
        print(f"Year {year}: output differs by at most {gap:.1e}, and the exchange rate by {abs(rate):.1e}")

    with tempfile.TemporaryDirectory() as folder:
        random_sam(0, 200).to_csv(file := f"{folder}/sam.csv")
        arguments = "-m", "frontier", "cge", file, "--cut-tariffs", 100, "--years", 20, "--out", f"{folder}/out"
        seconds, memory = process(*arguments, repeats=2)
        base = process("-c", "import casadi, matplotlib.figure, pandas, scipy.sparse.linalg, typst")
    print(
        f"`cge` on 200 sectors over 20 years, with the PDF: {seconds:.1f} s and {memory:.0f} MB, which is "
        f"{seconds / base[0]:.1f} and {memory / base[1]:.1f} times importing its libraries"
    )


if __name__ == "__main__":
    main()
