# A fuel and a heating system that the defaults lack, with made-up figures. Copy this into a project
# folder as heatplan.yaml, then:
#   heatplan run DIR --osm FILE
format_version: 1
carriers:
  biomethane:
    price_eur_per_kwh: 0.13
    plant_price_eur_per_kwh: 0.11
    co2_kg_per_kwh: 0.14
    biomass: true
on_site:
  biomethane_boiler:
    carrier: biomethane
    cost_eur_per_building: 11700
    cost_eur_per_kw: 280
    upkeep_share: 0.03
    lifetime_years: 20
    efficiency: 0.97
