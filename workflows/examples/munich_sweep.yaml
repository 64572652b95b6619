# Section 4.2.3 of Dorfner's thesis: the heat that a profitable network supplies, at ten connection shares.
# The figures are those of its table 4.2. Its buildings and sources are not published, so take any town, such as
# Munich's west. Copy this into a project folder as heatplan.yaml, then:
#   heatplan scenarios DIR --set osm.file=FILE
# scenarios/sweeps.png then has Dorfner's figure 4.7 in the middle.
format_version: 2
network:
  pipe_cost_eur_per_m: 1000
  pipe_cost_eur_per_m_kw: 0.05
  upkeep_eur_per_m_year: 10
  planning_share: 0  # Dorfner's costs and losses hold as they are, in every street
  village_cost_factor: 1
  centre_cost_factor: 1
  loss_reference_k: null
  loss_kw_per_m: 0.02
  loss_share_per_m: 0.0000002
  concurrence: 0.7
sweeps:
  connection share:
    model: network
    key: network.connection_share
    values: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
    set:
      heat_cost_eur_per_kwh: 0.035
      heat_price_eur_per_kwh: 0.075
      annuity_factor: 0.067
      full_load_hours: 1800
