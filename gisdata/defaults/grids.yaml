# The power and gas grids: what a plan loads them with, and those of the multi-energy model. Sources are listed in sources.yaml.
other_grids:
  concurrence: {value: 0.8, year: 2018, source: dena_grids, note: "for 70 to 500 heat pumps"}

multi_energy:
  min_site_kw: {value: 500, year: 2025, source: assumption}
  electricity:
    cost_eur_per_m: {value: 150, year: 2025, source: assumption, note: "a cable under the pavement"}
    cost_eur_per_m_kw: {value: 0.15, year: 2025, source: assumption, note: "between low and medium voltage, with the transformers"}
    loss_share_per_m: {value: 0.00002, year: 2025, source: assumption, note: "2 % per km"}
    upkeep_share: {value: 0.02, year: 2025, source: assumption}
    lifetime_years: {value: 40, year: 2025, source: assumption}
  gas:
    cost_eur_per_m: {value: 200, year: 2025, source: assumption, note: "as in the raster model"}
    cost_eur_per_m_kw: {value: 0.01, year: 2025, source: assumption, note: "a main of 20 MW costs twice as much"}
    cost_eur_per_building: {value: 2500, year: 2025, source: assumption, note: "the service pipe and the meter"}
    loss_share_per_m: {value: 0, year: 2025, source: assumption}
    upkeep_share: {value: 0.02, year: 2025, source: assumption}
    lifetime_years: {value: 40, year: 2025, source: assumption}
