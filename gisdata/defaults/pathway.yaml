# The way to the target year. Sources are listed in sources.yaml.
# The trends of prices and emission factors are the values by year of technologies.yaml.
pathway:
  heater_lifetime_years: {value: 20, year: 2018, source: dea_buildings, note: "as for new boilers, sheet 202"}
  max_change_rate: {value: 0.08, year: 2026, source: assumption, note: "wear alone takes 0.05"}
  other_heaters:
    district_heating:
      efficiency: {value: 1, year: 2025, source: assumption}
      price_eur_per_kwh: {value: 0.12, year: 2025, source: assumption, note: "all of the supplier's costs, without VAT and the CO2 price"}
      co2_kg_per_kwh: {value: 0.18, year: 2024, source: geg, note: "mostly from gas CHP"}
    coal:
      efficiency: {value: 0.7, year: 2025, source: assumption}
      price_eur_per_kwh: {value: 0.07, year: 2025, source: assumption}
      co2_kg_per_kwh: {value: 0.4, year: 2024, source: geg, note: "hard coal"}
