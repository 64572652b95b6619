# A target year without gas. Copy this into a project folder as heatplan.yaml, then:
#   heatplan run DIR --osm FILE
format_version: 1
carriers:
  electricity:
    co2_kg_per_kwh: 0.03
on_site:
  gas_boiler:
    enabled: false
plants:
  gas_chp:
    enabled: false
  gas_peak_boiler:
    enabled: false
  electrode_boiler:  # made-up figures
    carrier: electricity
    cost_eur_per_kw: 150
    upkeep_share: 0.02
    running_cost_eur_per_kwh: 0.001
    lifetime_years: 20
    efficiency: 0.99
