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
  peak_boiler:  # an electrode boiler
    carrier: electricity
    efficiency: 0.99
