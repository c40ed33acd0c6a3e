"""The baseline: the same yearly program, written constraint by constraint in PuLP and solved by CBC."""

import pulp


def solve_with_cbc(lp):
    model = pulp.LpProblem("frontier", pulp.LpMaximize)
    t = pulp.LpVariable("t", 0)
    s = [pulp.LpVariable(f"s{j}", 0) for j in range(len(lp.codes.sectors))]
    g = {i: pulp.LpVariable(f"g{i}") for i, traded in enumerate(lp.tradable) if traded}

    def total(row):
        return pulp.LpAffineExpression((x, a) for x, a in zip(s, row.tolist(), strict=True) if a)

    model += lp.final_demand * t
    for i, row in enumerate(lp.net_output):
        model += total(row) >= lp.demand[i] * t + g.get(i, 0)
    for k in range(len(lp.labour_force)):
        model += total(lp.employment[k:].sum(axis=0)) + lp.non_business[k:].sum() * t <= lp.labour_force[k:].sum()
    for use, stock, mobile in zip(lp.capital_use, lp.capital, lp.mobile, strict=True):
        if mobile:
            model += total(use) <= stock.sum()
        else:
            for x, used, held in zip(s, use, stock, strict=True):
                model += used * x <= held
    model += pulp.lpSum(-lp.world_prices[i] * x for i, x in g.items()) <= lp.deficit
    model.solve(pulp.PULP_CBC_CMD(msg=False))
    return t.value()
