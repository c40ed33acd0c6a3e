"""The model file. docs/model-file.md explains each key. Rates and changes are in percent."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from io_tables.files.settings_file import StrictModel
from io_tables.sam.reshape import Split
from io_tables.sam.roles import Role

MODEL_FORMAT_VERSION = 1
MOST_YEARS = 200

# Strict, so that `true` is not taken for 1.
Number = Annotated[float, Field(strict=True)]
Elasticity = Annotated[Number, Field(ge=0, le=100)]
Positive = Annotated[Number, Field(ge=0.01, le=100)]
Growth = Annotated[Number, Field(gt=-50, lt=50)]
Rate = Annotated[Number, Field(ge=0, lt=100)]
Frisch = Annotated[Number, Field(ge=-50, le=-1)]
Share = Annotated[Number, Field(gt=0, le=1)]
Names = Annotated[tuple[str, ...], Field(min_length=1)]


class Elasticities(StrictModel):
    """Each is one number, or a table by account or group in which `default` covers the rest."""

    output: Elasticity | dict[str, Elasticity] = 0.0
    value_added: Elasticity | dict[str, Elasticity] = 1.0
    suppliers: Positive | dict[str, Positive] = 4.0
    armington: Elasticity | dict[str, Elasticity] = 2.0
    import_partners: Elasticity | dict[str, Elasticity] = 4.0
    transformation: Elasticity | dict[str, Elasticity] = 2.0
    export_partners: Elasticity | dict[str, Elasticity] = 4.0
    export_demand: Positive | dict[str, Positive] | None = None
    income: Elasticity | dict[str, Elasticity] = 1.0
    frisch: Frisch | dict[str, Frisch] = -2.0
    consumption: Elasticity | dict[str, Elasticity] = 0.5
    government: Elasticity = 0.0
    investment: Elasticity = 1.0
    investment_allocation: Positive | dict[str, Positive] = 2.0


class Nest(StrictModel):
    inputs: tuple[str, ...] = ()
    elasticity: Elasticity | dict[str, Elasticity]
    within: str = "value_added"
    activities: Names | None = None


class Households(StrictModel):
    demand: Literal["les", "eles", "ces", "cobb_douglas"] = "les"


class Factor(StrictModel):
    mobility: Literal["mobile", "specific"] | Positive | None = None
    mobile_among: Names | None = None
    supply_elasticity: Elasticity | None = None
    unemployment: Rate | None = None
    wage_floor: Annotated[Number, Field(gt=0, le=100)] | None = None
    growth: Growth | None = None


class Closure(StrictModel):
    numeraire: str = "consumer_prices"
    investment: Literal["savings_driven", "investment_driven"] | None = None
    foreign: Literal["current_account", "exchange_rate"] = "current_account"
    government: Literal["saving", "direct_tax", "lump_sum", "sales_tax", "spending", "saving_share"] = "saving"


class Dynamics(StrictModel):
    population_growth: Growth = 1.0
    tfp_growth: Growth | dict[str, Growth] = 0.0
    depreciation: Rate | dict[str, Rate] = 5.0
    capital_stock: Annotated[Number, Field(gt=0)] | None = None


class Bias(StrictModel):
    strength: Number | dict[str, Number]
    towards: Names
    against: Names


class Link(StrictModel):
    file: str | None = None
    unit: str | None = None
    accept_unidentified: bool = False
    form: Literal["growth", "level"] = "growth"
    activities: Names | None = None
    alpha_1: Number | None = None
    alpha_2: Number | None = None
    alpha_op: Number | None = None
    alpha_h: Number | None = None
    human_capital: Annotated[Number, Field(gt=0)] | None = None
    gap: Share | dict[str, Share] | None = None
    land_weight: Number | dict[str, Number] = 0.0
    land_alpha_op: Number | None = None
    land_alpha_h: Number | None = None
    skill_bias: Bias | None = None
    land_bias: Bias | None = None


class Change(StrictModel):
    """One change to one instrument: what it applies to, by how much, and when."""

    commodities: Names | None = None
    partners: Names | None = None
    activities: Names | None = None
    factors: Names | None = None
    payers: Names | None = None
    receivers: Names | None = None
    cut: Annotated[Number, Field(le=100)] | None = None
    change: Number | None = None
    add: Number | None = None
    to: Number | None = None
    start: int | None = None
    phase_in: int = Field(1, ge=1, le=MOST_YEARS)

    @field_validator("commodities", "partners", "activities", "factors", "payers", "receivers", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if sum(amount is not None for amount in (self.cut, self.change, self.add, self.to)) != 1:
            raise ValueError("give exactly one of cut, change, add and to")
        return self


class Changes(StrictModel):
    """Any other key names an instrument, which some block of the model must offer."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, tuple[Change, ...]] = Field(init=False)

    @model_validator(mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if misplaced := [key for key in given if key in ModelSettings.model_fields and key not in cls.model_fields]:
            raise ValueError(f"{misplaced[0]} is for the whole model, so move it to the top of the file")
        return {key: [value] if isinstance(value, dict) else value for key, value in given.items()}

    @property
    def changes(self) -> dict[str, tuple[Change, ...]]:
        return self.__pydantic_extra__


class Scenario(Changes):
    description: str = ""
    link: bool | None = None  # By default, on if the model has a link.


class ModelSettings(StrictModel):
    format_version: Literal[1] = 1
    name: str | None = None
    sam: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    money_unit: str | None = None
    base_year: int = Field(1, ge=0, le=3000)
    years: int = Field(1, ge=1, le=MOST_YEARS)
    notes: tuple[str, ...] = ()
    roles: dict[str, Role] = Field({})
    merge: dict[str, Names] = Field({})
    split: tuple[Split, ...] = ()
    names: dict[str, str] = Field({})
    groups: dict[str, Names] = Field({})
    tariff_partners: dict[str, str] = Field({})
    elasticities: Elasticities = Elasticities()
    nests: dict[str, Nest] = Field({})
    households: Households = Households()
    factors: dict[str, Factor] = Field({})
    closure: Closure = Closure()
    dynamics: Dynamics = Dynamics()
    link: Link | None = None
    baseline: Changes = Changes()
    scenarios: dict[str, Scenario] = Field({})
