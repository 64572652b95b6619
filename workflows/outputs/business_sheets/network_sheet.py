"""Where everything stands on a network's sheet. What puts cells there returns their addresses by name."""

from collections.abc import Mapping, Sequence

from gisdata.formats.cell_sheets import Cell, CellSheet, address, row_span, span
from model.business import subsidies
from model.business.cash_flow import KWH_PER_MWH, CashFlow
from model.business.returns import HIGHEST_RATE, LOWEST_RATE, present_value
from model.business.venture import Part
from workflows.outputs.business_sheets import lists
from workflows.outputs.business_sheets.years import year_columns

# A label has this many columns to itself.
LABEL_COLUMNS = 3
_LIST_ROW, _FIGURES_COLUMN = 3, 5
_YEARS_ROW = 18
_RATES = (
    LOWEST_RATE, -0.4, -0.3, -0.2, -0.1, -0.05, 0, 0.025, 0.05, 0.075, 0.1, 0.15, 0.25, 0.5, 1, HIGHEST_RATE,
)  # fmt: skip
_WHY_NO_SUBSIDY = {
    subsidies.OFF: "No subsidy is counted: it is switched off in the settings.",
    subsidies.ABROAD: "No subsidy is counted: its rules are those of another country.",
    subsidies.TOO_SMALL: "No subsidy is counted: the network has too few buildings and dwellings.",
    subsidies.TOO_FOSSIL: "No subsidy is counted: too little of the heat is renewable.",
    subsidies.TOO_HOT: "No subsidy is counted: the supply temperature is too high.",
}
_PART = {
    "planned_eur": "Investment in the plan, EUR",
    "planned_upkeep": "Upkeep in the plan, EUR a year",
    "life": "Life, years",
    "funded": "Gets a grant",
    "eur": "Investment, EUR",
    "upkeep": "Upkeep, EUR a year",
}

Addresses = dict[str, str]


def network_sheet(flow: CashFlow, name: str, shared: Mapping[str, str], course: Sequence[str]) -> CellSheet:
    """Lay out a network's cash flow, with all that it follows from.

    Args:
        flow: Its cash flow.
        name: Its name.
        shared: The addresses of the inputs that its own start from.
        course: Those of each operating year's share of the final take-up.
    """
    sheet = CellSheet()
    sheet.put(0, 0, Cell(name, "title"))
    sheet.put(1, 0, Cell(_WHY_NO_SUBSIDY.get(flow.venture.subsidy_status, ""), "alert"))
    inputs = {key: (label, cell._replace(formula=shared[key])) for key, (label, cell) in lists.inputs(flow).items()}
    inputs["eligible"] = "Gets the subsidy: 1 or 0", Cell(int(flow.venture.is_eligible), "plain", allowed=lists.SHARE)
    names = put_list(sheet, _LIST_ROW, 0, "Inputs", inputs)
    names |= put_list(sheet, _LIST_ROW, _FIGURES_COLUMN, "Results", lists.figures(flow))
    names |= put_list(sheet, _LIST_ROW, 10, "From the plan and the rules", lists.from_plan(flow))
    names |= put_list(sheet, _LIST_ROW, 15, "Working", lists.working(flow))
    names |= _put_customers(sheet, _YEARS_ROW + len(flow.age) + 2, flow)
    names |= _put_parts(sheet, "works", "Works", flow.venture.works, flow.growth)
    names |= _put_parts(sheet, "connection", "One connection", flow.venture.connection, flow.growth)
    names |= _put_rates(sheet, flow)

    columns = year_columns(flow)
    rows = range(_YEARS_ROW + 1, _YEARS_ROW + 1 + len(flow.age))
    names |= {f"{key}_all": span(rows, number) for number, key in enumerate(columns)}
    sheet.cells = {place: _filled(cell, names) for place, cell in sheet.cells.items()}
    sheet.put(_YEARS_ROW, 0, *(Cell(column.title, "heading") for column in columns.values()))
    shares = ["0"] * flow.settings.building_years + list(course)
    for year, row in enumerate(rows):
        names |= {key: address(row, number, is_fixed=False) for number, key in enumerate(columns)}
        names |= {f"{key}_before": address(row - 1, number, is_fixed=False) for number, key in enumerate(columns)}
        names["course"] = shares[year]
        for number, column in enumerate(columns.values()):
            formula = "" if column.is_last_only and row < rows[-1] else column.formula.format_map(names)
            sheet.put(row, number, Cell(float(column.values[year]), column.look, formula))
    return sheet


def figure_place(key: str) -> tuple[int, int]:
    """Return the row and column of one of the results."""
    return _LIST_ROW + 1 + list(lists.FIGURES).index(key), _FIGURES_COLUMN + LABEL_COLUMNS


def put_list(sheet: CellSheet, top: int, left: int, title: str, cells: lists.Labelled) -> Addresses:
    """Put labelled cells below each other, under a title."""
    sheet.put(top, left, Cell(title, "section"))
    names = {}
    for row, (key, (label, cell)) in enumerate(cells.items(), start=top + 1):
        sheet.put(row, left, Cell(label))
        sheet.put(row, left + LABEL_COLUMNS, cell)
        names[key] = address(row, left + LABEL_COLUMNS)
    return names


def _filled(cell: Cell, names: Addresses) -> Cell:
    return cell._replace(formula=cell.formula.format_map(names))


def _put_table(
    sheet: CellSheet, top: int, title: str, headings: Sequence[str], rows: Mapping[str, Sequence[Cell]]
) -> range:
    """Return the rows that it takes below its heading."""
    sheet.put(top, 0, Cell(title, "left_heading"), *[Cell("", "left_heading")] * (LABEL_COLUMNS - 1))
    sheet.put(top, LABEL_COLUMNS, *(Cell(heading, "heading") for heading in headings))
    for row, (label, cells) in enumerate(rows.items(), start=top + 1):
        sheet.put(row, 0, Cell(label))
        sheet.put(row, LABEL_COLUMNS, *cells)
    return range(top + 1, top + 1 + len(rows))


def _put_customers(sheet: CellSheet, top: int, flow: CashFlow) -> Addresses:
    headings = {"count": "Buildings", "new": "Not yet connected", "mwh": "Heat, MWh", "kw": "Peaks, kW"}
    groups = {"Connected today, or required": flow.venture.certain, "Subject to the take-up": flow.venture.optional}
    cells = {
        label: [Cell(amount, "whole") for amount in group._replace(heat_kwh=group.heat_kwh / KWH_PER_MWH)]
        for label, group in groups.items()
    }
    rows = _put_table(sheet, top, "Customers", list(headings.values()), cells)
    return {
        f"{group}_{key}": address(row, column)
        for group, row in zip(("certain", "optional"), rows, strict=True)
        for column, key in enumerate(headings, start=LABEL_COLUMNS)
    }


def _put_parts(sheet: CellSheet, key: str, title: str, parts: Sequence[Part], growth: float) -> Addresses:
    """List the parts as the plan has them, and as they are built."""
    top = sheet.next_free_row()
    cells = {}
    for row, part in enumerate(parts, start=top + 1):
        size, times = (growth, "*{growth}") if part.grows else (1, "")
        investment, upkeep = (address(row, LABEL_COLUMNS + offset) for offset in range(2))
        planned = part.investment_eur, part.upkeep_eur, part.lifetime_years, int(part.is_funded)
        cells[part.name.replace("_", " ")] = [
            *(Cell(amount, "whole") for amount in planned),
            Cell(size * part.investment_eur, "whole", f"{investment}*{{cost_share}}{times}"),
            Cell(size * part.upkeep_eur, "whole", f"{upkeep}{times}"),
        ]
    rows = _put_table(sheet, top, title, list(_PART.values()), cells)
    names = {}
    for column, name in enumerate(_PART, start=LABEL_COLUMNS):
        names[f"{key}_{name}"] = span(rows, column)
        names |= {f"{key}_{name}_{number}": address(row, column) for number, row in enumerate(rows)}
    return names


def _put_rates(sheet: CellSheet, flow: CashFlow) -> Addresses:
    """Show at which rates the network pays, which tells whether it has one rate of return."""
    top = sheet.next_free_row()
    columns = range(LABEL_COLUMNS, LABEL_COLUMNS + len(_RATES))
    sheet.put(top, 0, Cell("At a discount rate of", "section"))
    sheet.put(top + 1, 0, Cell("the network pays: 1 or 0"))
    for column, rate in zip(columns, _RATES, strict=True):
        pays = f"IF(NPV({address(top, column)},{{net_all}})>0,1,0)"
        sheet.put(top, column, Cell(rate, "percent"))
        sheet.put(top + 1, column, Cell(int(present_value(flow.net_eur, rate) > 0), "plain", pays))
    lower, higher = row_span(top + 1, columns[:-1]), row_span(top + 1, columns[1:])
    return {
        "rates": row_span(top, columns),
        "pays": row_span(top + 1, columns),
        "falls_once": f"AND({address(top + 1, columns[0])}=1,SUMPRODUCT(ABS({lower}-{higher}))=1)",
    }
