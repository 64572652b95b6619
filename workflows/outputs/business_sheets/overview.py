"""The sheet `business`: the inputs that all networks share, and each network's results."""

from collections.abc import Mapping

from gisdata.formats.cell_sheets import Cell, CellSheet, address
from model.business.cash_flow import CashFlow
from workflows.outputs.business_sheets import lists
from workflows.outputs.business_sheets.network_sheet import figure_place, network_sheet, put_list

_TITLE = "business"
_NOTES = (
    "Change a yellow cell, and every network follows. To change one network alone, use the yellow cells of its sheet.",
    "Money is in today's euros, before taxes and without VAT. Each network's sheet has its energy costs by year.",
    "While the subsidy closes the funding gap, a higher tariff lowers the subsidy and the net present value stays 0.",
    "The other sheets and the report do not follow. For that, set the same figures under business in heatplan.yaml.",
)
_FIGURES_COLUMN = 5


def business_sheets(flows: Mapping[int, CashFlow], names: Mapping[int, str]) -> dict[str, CellSheet]:
    """Return the overview and each network's sheet by title, from the cash flows and names by `network_id`."""
    if not flows:
        return {}
    first = next(iter(flows.values()))
    overview = CellSheet()
    overview.put(0, 0, Cell("The operator's case", "title"))
    for row, note in enumerate(_NOTES, start=1):
        overview.put(row, 0, Cell(note))
    inputs = put_list(overview, overview.next_free_row(), 0, "Inputs", lists.inputs(first))
    shared = {key: f"{_TITLE}!{place}" for key, place in inputs.items()}
    top = overview.next_free_row()
    course = _put_course(overview, top + len(flows) + 2, first)

    overview.put(top, 0, *(Cell(label, "left_heading") for label in ("Sheet", "Network", "", "", "")))
    overview.put(top, _FIGURES_COLUMN, *(Cell(label, "heading") for label, _, _ in lists.FIGURES.values()))
    sheets = {_TITLE: overview}
    for row, (number, flow) in enumerate(flows.items(), start=top + 1):
        title = f"network_{number}"
        sheets[title] = network_sheet(flow, names[number], shared, course)
        overview.put(row, 0, Cell(title), Cell(names[number]))
        for column, place in enumerate(map(figure_place, lists.FIGURES), start=_FIGURES_COLUMN):
            overview.put(row, column, sheets[title].cells[place]._replace(formula=f"{title}!{address(*place)}"))
    return sheets


def _put_course(sheet: CellSheet, top: int, flow: CashFlow) -> list[str]:
    """Return where each operating year's share of the final take-up stands."""
    sheet.put(top, 0, Cell("Take-up by year, as a share of the final one", "section"))
    runs = flow.age >= 0
    rows = range(top + 1, top + 1 + flow.settings.operating_years)
    for row, year, share in zip(rows, flow.years[runs].tolist(), flow.course[runs].tolist(), strict=True):
        sheet.put(row, 0, Cell(year, "plain"), Cell(share, "percent", allowed=lists.SHARE))
    for row in rows[1:]:
        sheet.put(row, 2, Cell("", "alert", f'IF({address(row, 1)}<{address(row - 1, 1)},"It must not fall.","")'))
    return [f"{_TITLE}!{address(row, 1)}" for row in rows]
