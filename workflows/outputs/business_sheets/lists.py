"""The labelled cells of a network's sheet, by their names in the formulas."""

from gisdata.formats.cell_sheets import NO_FIGURE, Cell
from model.business.cash_flow import KWH_PER_MWH, CashFlow


def _per_mwh(eur: str) -> str:
    return f'IF({{present_heat}}>0,({eur})/{{present_heat}},"{NO_FIGURE}")'


FIGURES = {
    "price_eur_per_mwh": ("Mean price, EUR/MWh", "tenths", _per_mwh("{present_sales}")),
    "break_even_eur_per_mwh": (
        "Break-even price, EUR/MWh",
        "tenths",
        _per_mwh("{present_sales}-{present_value}-{present_subsidy}"),
    ),
    "unsubsidised_break_even_eur_per_mwh": (
        "The same without subsidy",
        "tenths",
        _per_mwh("{present_sales}-{present_value}"),
    ),
    "funding_gap_eur": ("Funding gap before subsidy, EUR", "whole", "MAX(0,-{present_value})"),
    "subsidy_eur": ("Subsidy, EUR", "whole", "SUM({subsidy_all})"),
    "npv_eur": ("Net present value, EUR", "whole", "ROUND(SUMPRODUCT({net_all},{discount_all}),2)"),
    # IRR gives some number even if there are several, so it is asked only if the value falls through 0 just once.
    "irr": (
        "Internal rate of return",
        "percent",
        "IF(AND({falls_once},SUMPRODUCT(1*({net_all}>{residual_all}))>0),"
        f'IRR({{net_all}},INDEX({{rates}},SUM({{pays}}))),"{NO_FIGURE}")',
    ),
}
SHARE, _MONEY = (0, 1), (0, 1_000_000)

Labelled = dict[str, tuple[str, Cell]]


def inputs(flow: CashFlow) -> Labelled:
    """Return the inputs that all networks share."""
    settings, rules = flow.settings, flow.settings.subsidies.networks
    given = {
        "tariff": ("Tariff, EUR/MWh", settings.price_eur_per_kwh * KWH_PER_MWH, "tenths", (0, 2000)),
        "per_kw": ("Base price, EUR per kW and year", settings.base_price_eur_per_kw_year, "tenths", (0, 1000)),
        "per_year": ("Base price, EUR per customer and year", settings.base_price_eur_per_year, "whole", _MONEY),
        "fee": ("Connection fee, EUR", settings.connection_fee_eur, "whole", _MONEY),
        "billing": ("Administration, EUR per customer and year", settings.administration_eur_per_year, "whole", _MONEY),
        "final": ("Final take-up", float(flow.take_up[-1]), "percent", SHARE),
        "rate": ("Discount rate, real", settings.discount_rate, "percent", SHARE),
        "grant": ("Grant, as a share of the investment", rules.grant_share, "percent", SHARE),
        "aid_share": ("Operating aid, as a share of the rule's", 1, "percent", SHARE),
        "capped": ("The gap caps the subsidy: 1 or 0", int(rules.gap_is_limit), "plain", SHARE),
        "cost_share": ("Investment, as a share of the plan's", 1, "percent", (0, 10)),
        "energy_share": ("Energy costs, as a share of the plan's", 1, "percent", (0, 10)),
    }
    return {key: (label, Cell(value, look, allowed=allowed)) for key, (label, value, look, allowed) in given.items()}


def figures(flow: CashFlow) -> Labelled:
    """Return the results."""
    return {key: (label, Cell(flow.figures[key], look, formula)) for key, (label, look, formula) in FIGURES.items()}


def from_plan(flow: CashFlow) -> Labelled:
    """Return the figures of the network and of the subsidy's rules."""
    venture, rules = flow.venture, flow.settings.subsidies.networks
    max_grant_eur = NO_FIGURE if rules.max_grant_eur is None else rules.max_grant_eur
    return {
        "planned": ("Take-up that the plants are sized for", Cell(venture.planned_take_up, "percent")),
        "loss": ("Losses, MWh a year", Cell(venture.loss_kwh / KWH_PER_MWH, "whole")),
        "sections": ("Sections, of which one is begun each year", Cell(venture.section_count, "plain")),
        "aid_years": ("Years of operating aid", Cell(rules.aid_years, "plain")),
        "max_grant": ("Largest grant for a section, EUR", Cell(max_grant_eur, "whole")),
    }


def working(flow: CashFlow) -> Labelled:
    """Return the steps between the cash flow and the results."""
    planned_kw = "({certain_kw}+{planned}*{optional_kw})"
    growth = f"IF({planned_kw}>0,MAX(1,({{certain_kw}}+MAX({{take_up_all}})*{{optional_kw}})/{planned_kw}),1)"
    grant = "IF(ISNUMBER({max_grant}),MIN({grant},{sections}*{max_grant}/MAX(1,SUM({funded_all}))),{grant})"
    paid = "IF(AND({capped}=1,{present_subsidy}>{funding_gap_eur}),{funding_gap_eur}/{present_subsidy},1)"
    present = {
        "present_heat": ("Present value of the heat sold, MWh", flow.heat_kwh / KWH_PER_MWH, "heat"),
        "present_sales": ("Present value of the sales, EUR", flow.sales_eur, "sales"),
        "present_value": ("Present value before subsidy, EUR", flow.unsubsidised_eur, "unsubsidised"),
        "present_subsidy": ("Present value of the most subsidy, EUR", flow.most_subsidy_eur, "most"),
    }
    return {
        key: (label, Cell(flow.present(values), "whole", f"SUMPRODUCT({{{column}_all}},{{discount_all}})"))
        for key, (label, values, column) in present.items()
    } | {
        "paid": ("Share of the most subsidy that is paid", Cell(flow.paid_share, "percent", paid)),
        "granted": ("Grant, within the largest", Cell(flow.grant_share, "percent", grant)),
        "growth": ("Size of the plants, as a share of the plan's", Cell(flow.growth, "percent", growth)),
    }
