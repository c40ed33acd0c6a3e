"""The blocks of the model, after Appendix II of Belhaj Hassine, Robichaud and Decaluwé (2010).

To add one, write a function of a `System` and a `Benchmark`, and list it here. Their order is free.
"""

from frontier.cge.blocks import (
    accumulation,
    barriers,
    competition,
    exports,
    factors,
    foreign,
    government,
    households,
    imports,
    incomes,
    investment,
    link,
    margins,
    markets,
    national_accounts,
    production,
    supply,
    vat,
)

BLOCKS = (
    production.production,
    production.productivity,
    link.trade_link,
    supply.supply,
    exports.exports,
    imports.imports,
    barriers.import_barriers,
    barriers.export_restraints,
    competition.competition,
    vat.vat,
    margins.margins,
    margins.re_exports,
    factors.factors,
    incomes.factor_incomes,
    incomes.enterprises,
    incomes.transfers,
    households.households,
    markets.markets,
    investment.investment,
    foreign.foreign,
    government.government,
    accumulation.population,
    accumulation.endowments,
    national_accounts.national_accounts,
)
