"""What Germany's heat planning act (Wärmeplanungsgesetz) asks a plan to show, and what of that heatplan produces."""

import pandas as pd

YES, PARTLY, NO = "yes", "partly", "no"

# The place in the act, what it asks for, whether it is produced, and where it is or what is missing.
_PARTS = (
    ("§§ 7, 13", "Participation, and the council's decisions", NO, ""),
    ("§ 14", "Suitability check and shortened planning", NO, ""),
    ("Annex 2 I.1 no. 1-2", "Today's final energy, emissions and renewable share", PARTLY, "final_energy, milestones; from estimated demand and assumed heaters unless you give yours; no process heat"),
    ("Annex 2 I.1 no. 3-4", "Today's network heat by carrier", PARTLY, "network_heat has the amount; today's plants are not known"),
    ("Annex 2 I.1 no. 5", "Today's heaters by kind", PARTLY, "heaters; assumed unless you give yours"),
    ("Annex 2 I.2 no. 1-2", "Heat density by block, line density by street section", YES, "blocks, streets; demand is estimated unless you give meter data"),
    ("Annex 2 I.2 no. 3-4", "Carriers and heaters by block", PARTLY, "blocks; only of buildings whose heating is known"),
    ("Annex 2 I.2 no. 5", "Prevailing building type by block", YES, "blocks"),
    ("Annex 2 I.2 no. 6", "Prevailing age class by block", PARTLY, "blocks; only of buildings whose age is known"),
    ("Annex 2 I.2 no. 7", "Large consumers by site", NO, ""),
    ("Annex 2 I.2 no. 8-11", "Existing heat, gas and sewer networks, plants, storage and hydrogen", NO, "existing pipes show only where the plan uses them"),
    ("Annex 2 II", "Potentials and excluded areas", PARTLY, "the project's potentials.gpkg; no deep geothermal heat, storage or savings"),
    ("Annex 2 III no. 1-5, 7", "Indicators of the target scenario", YES, "milestones, final_energy, network_heat"),
    ("Annex 2 III no. 6", "Energy from gas grids by carrier", PARTLY, "milestones has one kind of gas; every gas heater counts as on the grid"),
    ("§ 17 (2)", "Several scenarios, and the reasons for the choice", NO, ""),
    ("§ 18, Annex 2 IV", "Supply areas by year", PARTLY, "zones; by cost alone, without risk and security of supply; network areas are not split into new, extended and densified"),
    ("§ 18, Annex 2 IV", "Hydrogen areas, areas under review, areas with compulsory connection", NO, ""),
    ("§ 18 (5)", "Areas with a high potential for savings", NO, ""),
    ("§ 19, Annex 2 V", "Kinds of supply in the target year", PARTLY, "zones, heaters; fossil fuels remain unless the plan rules them out"),
    ("§ 19 (2)", "Four grades of suitability", NO, ""),
    ("§§ 20, 21, Annex 2 VI", "Implementation strategy, measures and financing", NO, "investments lists only what is spent when"),
    ("§ 12", "No personal, secret or defence data in what is published", PARTLY, "--publishable covers small groups of addresses; check secrets, critical infrastructure and military sites yourself"),
)  # fmt: skip


def statute_table() -> pd.DataFrame:
    """Return a row for each part of a statutory plan."""
    return pd.DataFrame(_PARTS, columns=["section", "asks_for", "produced", "remark"])


def assumed_stock(heating_share: float, demand_share: float) -> str:
    """Say what the figures rest on. The shares are those that are assumed, of today's energy and of the demand."""
    return (
        f"the present heater for {heating_share:.0%} of today's energy, the demand for {demand_share:.0%}, "
        "and the age of every heater"
    )
