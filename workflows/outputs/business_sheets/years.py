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


def year_columns(flow: CashFlow) -> dict[str, Column]:
    """Return them from left to right. {course} is the year's share of the final take-up."""
    settings = flow.settings
    discount = (1 + settings.discount_rate) ** -np.arange(len(flow.age), dtype=float)
    made = "({heat}+({age}>=0)*{loss})"
    joining = "({age}=0)*{certain_new}+({take_up}-N({take_up_before}))*{optional_new}"
    sales = f"{{tariff}}*{{heat}}+{{per_kw}}*({_of_customers('kw')})+{{per_year}}*{{customers}}"
    upkeep = "-({age}>=0)*SUM({works_upkeep})-{customers}*(SUM({connection_upkeep})+{billing})"
    # The share of the works that is paid in the year.
    building = f"({{age}}<0)/{settings.building_years}" if settings.building_years else "({age}=0)"
    funded = (
        f"{building}*SUMPRODUCT({{works_eur}},{{works_funded}})"
        "+{joining}*MAX(0,SUMPRODUCT({connection_eur},{connection_funded})-{fee})"
    )
    most = f"{{eligible}}*({{granted}}*{{funded}}+({{age}}<{{aid_years}})*{{aid_share}}*{{aid}}*{made})"
    return {
        "year": Column("Year", "plain", flow.years),
        "take_up": Column("Take-up", "percent", flow.take_up, "{final}*{course}"),
        "customers": Column("Customers", "whole", flow.customers, _of_customers("count")),
        "joining": Column("New connections", "whole", flow.joining, joining),
        "heat": Column("Heat sold, MWh", "whole", flow.heat_kwh / KWH_PER_MWH, _of_customers("mwh")),
        "sales": Column("Sales, EUR", "whole", flow.sales_eur, sales),
        "fees": Column("Connection fees", "whole", flow.fees_eur, "{fee}*{joining}"),
        "investment": Column("Investment", "whole", flow.investment_eur, _investment(flow, building)),
        "energy": Column("Energy", "whole", flow.energy_eur, f"-{{energy_share}}*{{making}}*{made}"),
        "upkeep": Column("Upkeep and administration", "whole", flow.upkeep_eur, upkeep),
        "residual": Column("Residual value", "whole", flow.residual_eur, _residual(flow)),
        "unsubsidised": Column("Net before subsidy", "whole", flow.unsubsidised_eur, "SUM({sales}:{residual})"),
        "subsidy": Column("Subsidy", "whole", flow.subsidy_eur, "{paid}*{most}"),
        "net": Column("Net", "whole", flow.net_eur, "{unsubsidised}+{subsidy}"),
        "so_far": Column(
            "Present value so far", "whole", np.cumsum(flow.net_eur * discount), "N({so_far_before})+{net}*{discount}"
        ),
        "age": Column("Years since the first heat", "plain", flow.age),
        "funded": Column("Investment that gets a grant", "whole", flow.funded_eur, funded),
        "most": Column("Most subsidy", "whole", flow.most_subsidy_eur, most),
        "discount": Column("Discount factor", "factor", discount, "1/(1+{rate})^({year}-MIN({year_all}))"),
    }


def _of_customers(amount: str) -> str:
    return f"({{age}}>=0)*{{certain_{amount}}}+{{take_up}}*{{optional_{amount}}}"


def _investment(flow: CashFlow, building: str) -> str:
    terms = [f"{building}*SUM({{works_eur}})", "({age}>0)*SUMPRODUCT({works_eur}*(MOD({age},{works_life})=0))"]
    for number in range(len(flow.venture.connection)):
        is_bought = f"({{age_all}}<={{age}})*(MOD({{age}}-{{age_all}},{{connection_life_{number}}})=0)"
        terms.append(f"{{connection_eur_{number}}}*SUMPRODUCT({{joining_all}}*{is_bought})")
    return "-" + "-".join(terms)


def _residual(flow: CashFlow) -> str:
    terms = ["SUMPRODUCT({works_eur}*MOD(-{age}-1,{works_life})/{works_life})"]
    for number in range(len(flow.venture.connection)):
        life = f"{{connection_life_{number}}}"
        terms.append(
            f"{{connection_eur_{number}}}*SUMPRODUCT({{joining_all}}*MOD({{age_all}}-{{age}}-1,{life}))/{life}"
        )
    return f"IF({{age}}=MAX({{age_all}}),{'+'.join(terms)},0)"
