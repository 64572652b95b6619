# A fuel and a heating system that the defaults lack, with made-up figures. Copy this into a project
# folder as heatplan.yaml, then:
#   heatplan run DIR --osm FILE
format_version: 2
carriers:
  hydrogen:
    price_eur_per_kwh: 0.2
    plant_price_eur_per_kwh: 0.16
    co2_kg_per_kwh: 0.03
    fossil: false
on_site:
  hydrogen_boiler:
    carrier: hydrogen
    cost_curve_eur: 5000  # times kW ^ 0.46
    cost_curve_exponent: 0.46
    smallest_kw: 10
    planning_share: 0.1
    upkeep_share: 0.03
    lifetime_years: 20
    efficiency: 0.97
