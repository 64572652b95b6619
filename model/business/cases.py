"""The operator's case of each network of a plan."""

from collections.abc import Mapping

import pandas as pd

from gisdata.schemas.networks import BUSINESS_CASES, CASH_FLOW
from model.business.cash_flow import CashFlow
from model.business.subsidies import Terms
from model.business.venture import venture

PAYMENTS = [name for name in CASH_FLOW.columns if name.endswith("_eur")]


def cash_flows(
    terms: Terms, totals: pd.DataFrame, buildings: pd.DataFrame, assets: pd.DataFrame, energy: pd.DataFrame
) -> dict[int, CashFlow]:
    """Return each network's cash flow by its `network_id`. The tables are those that `venture` takes rows of."""
    flows = {}
    for number in totals["network_id"].tolist():
        row, *tables = (table[table["network_id"] == number] for table in (totals, buildings, assets, energy))
        flows[number] = CashFlow.of(venture(terms, row.iloc[0], *tables), terms.business)
    return flows


def business_cases(flows: Mapping[int, CashFlow]) -> pd.DataFrame:
    """Return `BUSINESS_CASES`."""
    rows = [{"network_id": number} | flow.figures for number, flow in flows.items()]
    return BUSINESS_CASES.conform(pd.DataFrame(rows, columns=list(BUSINESS_CASES.columns)))


def cash_flow_table(flows: Mapping[int, CashFlow]) -> pd.DataFrame:
    """Return `CASH_FLOW`."""
    tables = [
        pd.DataFrame(
            {"network_id": number, "year": flow.years}
            # Adding 0 turns -0 into 0.
            | {name: getattr(flow, name) + 0.0 for name in PAYMENTS}
        )
        for number, flow in flows.items()
    ]
    return CASH_FLOW.conform(pd.concat(tables) if tables else pd.DataFrame(columns=list(CASH_FLOW.columns)))
