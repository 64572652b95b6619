"""The columns of a network's cash flow, by their names in the formulas."""

from typing import NamedTuple

import numpy as np

from model.business.cash_flow import KWH_PER_MWH, CashFlow
from model.solving.arrays import Floats


class Column(NamedTuple):
    """Its formula holds in every year. Without one, the values stand by themselves."""

    title: str
    look: str
    values: Floats
    formula: str = ""
    is_last_only: bool = False
    """Before the last year it is 0."""


def year_columns(flow: CashFlow) -> dict[str, Column]:
    """Return them from left to right. {course} is the year's share of the final take-up."""
    settings, venture = flow.settings, flow.venture
    discount = (1 + settings.discount_rate) ** -np.arange(len(flow.age), dtype=float)
    joining = "{opens}*{certain_new}+({connected}-N({connected_before}))*{optional_new}"
    sales = f"{{tariff}}*{{heat}}+{{per_kw}}*({_of_customers('kw')})+{{per_year}}*{{customers}}"
    energy = "-{energy_share}*{making}*({heat}+{runs}*{loss})"
    upkeep = "-{runs}*SUM({works_upkeep})-{customers}*(SUM({connection_upkeep})+{billing})"
    funded = (
        "{building}*SUMPRODUCT({works_eur},{works_funded})"
        "+{joining}*MAX(0,SUMPRODUCT({connection_eur},{connection_funded})-{fee})"
    )
    aided = "({age_all}>=0)*({age_all}<{aid_years})*({certain_mwh}+{take_up_all}*{optional_mwh}+{loss})"
    most = "{eligible}*({granted}*{funded}+{aid_share}*{aid}*{aided})"
    return {
        "year": Column("Year", "plain", flow.years),
        "connected": Column("Take-up", "percent", flow.connected, _of_sections("{take_up_all}")),
        "customers": Column("Customers", "whole", flow.customers, _of_customers("count")),
        "joining": Column("New connections", "whole", flow.joining, joining),
        "heat": Column("Heat sold, MWh", "whole", flow.heat_kwh / KWH_PER_MWH, _of_customers("mwh")),
        "sales": Column("Sales, EUR", "whole", flow.sales_eur, sales),
        "fees": Column("Connection fees", "whole", flow.fees_eur, "{fee}*{joining}"),
        "investment": Column("Investment", "whole", flow.investment_eur, _investment(flow)),
        "energy": Column("Energy", "whole", flow.energy_eur, energy),
        "upkeep": Column("Upkeep and administration", "whole", flow.upkeep_eur, upkeep),
        "residual": Column("Residual value", "whole", flow.residual_eur, _residual(flow), is_last_only=True),
        "unsubsidised": Column("Net before subsidy", "whole", flow.unsubsidised_eur, "SUM({sales}:{residual})"),
        "subsidy": Column("Subsidy", "whole", flow.subsidy_eur, "{paid}*{most}"),
        "net": Column("Net", "whole", flow.net_eur, "{unsubsidised}+{subsidy}"),
        "so_far": Column(
            "Present value so far", "whole", np.cumsum(flow.net_eur * discount), "N({so_far_before})+{net}*{discount}"
        ),
        "age": Column("Years since the first heat", "plain", flow.age),
        "take_up": Column("Take-up of the first section", "percent", flow.take_up, "{final}*{course}"),
        "building": Column("Share of the works that is built", "percent", flow.building_share),
        "opens": Column("Share that goes into operation", "percent", flow.opens),
        "runs": Column("Share in operation", "percent", flow.runs, "N({runs_before})+{opens}"),
        "making": Column("Energy costs, EUR per MWh made", "tenths", venture.energy_eur_per_kwh * KWH_PER_MWH),
        "aid": Column("Operating aid, EUR per MWh made", "tenths", venture.aid_eur_per_kwh * KWH_PER_MWH),
        "aided": Column("Heat that gets aid, MWh", "whole", flow.aided_kwh / KWH_PER_MWH, _of_sections(aided)),
        "funded": Column("Investment that gets a grant", "whole", flow.funded_eur, funded),
        "most": Column("Most subsidy", "whole", flow.most_subsidy_eur, most),
        "discount": Column("Discount factor", "factor", discount, "1/(1+{rate})^({year}-MIN({year_all}))"),
    }


def _of_customers(amount: str) -> str:
    return f"{{runs}}*{{certain_{amount}}}+{{connected}}*{{optional_{amount}}}"


def _of_sections(at_once: str) -> str:
    return f"SUMPRODUCT(({{age_all}}<={{age}})*({{age_all}}>{{age}}-{{sections}})*{at_once})/{{sections}}"


def _investment(flow: CashFlow) -> str:
    terms = ["{building}*SUM({works_eur})"]
    for number in range(len(flow.works)):
        is_renewed = f"({{age_all}}<{{age}})*(MOD({{age}}-{{age_all}},{{works_life_{number}}})=0)"
        terms.append(f"{{works_eur_{number}}}*SUMPRODUCT({{opens_all}}*{is_renewed})")
    for number in range(len(flow.venture.connection)):
        is_bought = f"({{age_all}}<={{age}})*(MOD({{age}}-{{age_all}},{{connection_life_{number}}})=0)"
        terms.append(f"{{connection_eur_{number}}}*SUMPRODUCT({{joining_all}}*{is_bought})")
    return "-" + "-".join(terms)


def _residual(flow: CashFlow) -> str:
    terms = []
    for table, parts, bought in (("works", flow.works, "opens"), ("connection", flow.venture.connection, "joining")):
        for number in range(len(parts)):
            life = f"{{{table}_life_{number}}}"
            years_left = f"MOD({{age_all}}-{{age}}-1,{life})"
            terms.append(f"{{{table}_eur_{number}}}*SUMPRODUCT({{{bought}_all}}*{years_left})/{life}")
    return "+".join(terms)
