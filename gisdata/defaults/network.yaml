# Defaults of `heatplan solve network`, by kind of input. Each later set is laid over `thesis`.

# Dorfner (2016), table 4.2. The temperatures are assumptions.
thesis:
  pipe_cost_eur_per_m: 1000
  pipe_cost_eur_per_m_kw: 0.05
  upkeep_eur_per_m_year: 10
  heat_cost_eur_per_kwh: 0.035
  heat_price_eur_per_kwh: 0.075
  annuity_factor: 0.067
  loss_kw_per_m: 0.02
  loss_share_per_m: 0.0000002
  full_load_hours: 1800
  concurrence: 0.7
  connection_share: 0.7
  supply_temperature_c: 80
  return_temperature_c: 50

# The defaults of the program dhmin, and the steps of its example. The annuity is for 40 years at 6%.
dhmin:
  conventions: dhmin
  pipe_cost_eur_per_m: 600
  pipe_cost_eur_per_m_kw: 0.015
  upkeep_eur_per_m_year: 5
  heat_price_eur_per_kwh: 0.07
  annuity_factor: 0.0664615359206755
  loss_share_per_m: 0.0000001
  concurrence: 1
  steps: [[1600, 0.8], [1040, 0.5]]
  outages: true

# Dorfner (2016), section 4.3.1 and table 4.4. The study withholds its costs, so costs, prices, the loss, the
# temperatures and the size of a customer are assumptions.
cooling:
  concurrence: 0.9
  connection_share: 1
  steps: [[1000, 0.8], [1200, 0.5]]
  outages: true
  pipe_cost_eur_per_m: 2000
  pipe_cost_eur_per_m_kw: 0.1
  heat_cost_eur_per_kwh: 0.06
  heat_price_eur_per_kwh: 0.11
  loss_kw_per_m: 0.005
  supply_temperature_c: 6
  return_temperature_c: 16
  building_peak_kw: 500
