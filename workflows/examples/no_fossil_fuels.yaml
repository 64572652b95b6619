# Climate neutral five years early, and without biomethane either. Copy this into a project folder as
# heatplan.yaml, then:
#   heatplan run DIR --osm FILE
format_version: 2
policy:
  target_year: 2040
  fossil_fuels: false
carriers:
  electricity:
    co2_kg_per_kwh: 0.03  # a made-up figure in place of that year's
on_site:
  green_gas_boiler:
    enabled: false
plants:
  green_gas_peak_boiler:
    enabled: false
