# The report in English. de.yaml has the same keys.
page:
  language: English
  title: Heat plan
  credit: Map data © OpenStreetMap contributors, ODbL
  million_eur: "million\u00a0€"

  recommendation: Recommendation
  lead_firm_one: "Plan for a heat network of {km} in {area}: it is firm, and pays even at higher costs."
  lead_firm: "Plan for {km} of heat networks in {area}: they are firm, and pay even at higher costs."
  lead_partly_firm: "Plan for the {km} of heat network in {area} that are firm; another {marginal} are marginal, and worth a study."
  lead_marginal_one: "A heat network of {km} in {area} is worth a study: it pays, but its outlook is marginal."
  lead_marginal: "Heat networks of {km} in {area} are worth a study: they pay, but their outlook is marginal."
  lead_possible: "No heat network pays in {area} at these prices, but {km} are possible, and should stay under review."
  lead_required: "In {area}, {km} of heat network are required, whether they pay or not."
  lead_needed: "{area} needs {km} of heat network to keep the limits that were set."
  lead_unchecked: "The search found {km} of heat network in {area}, but ended before it knew how sure that is."
  keep: "Keep the heat network of {km} in {area}, and do not extend it."
  extend: "Keep the heat network of {km} in {area}, and plan for the further {firm} that are firm."
  keep_and_study: "Keep the heat network of {km} in {area}; another {marginal} are marginal, and worth a study."
  keep_and_require: "Keep the heat network of {km} in {area}, and add the {required} that are required."
  more_marginal: "Another {km} are marginal, and worth a study."
  more_required: "Another {km} are required."
  on_site_only: "No heat network pays in {area}: let every building heat for itself."
  none_found: "The search found no heat network that pays in {area}, but has not ruled one out."
  unexamined: "This is the cheapest way to heat {area} without a network."
  switched_off: A heat network was not examined, as the settings rule it out.
  no_site: A heat network was not examined, as no place has enough demand around it for a plant.
  supplies_one: "The network would supply {share} of all heat, {how}."
  supplies: "The {number} networks would supply {share} of all heat, {how}."
  how_new: "if {connected} of the {buildings} buildings in the plan connect"
  how_further: "if the {kept} connected buildings stay, and {connected} of {buildings} further ones connect"
  how_as_today: "to the buildings that are connected today: {kept}"
  saves: "For the town as a whole, this costs {eur} a year less than the best plan without a network."
  keeping_costs_more: "This costs {eur} a year more than the best plan without a network. It is planned because buildings are connected to it today."
  costs_more: "This costs {eur} a year more than the best plan without a network. It is planned because zones or buildings were set to require it."
  network_needed: Without a network the limits that were set cannot be kept.
  emits_more: "It emits {t}, or {share}, more CO₂ a year than that plan."
  emits_less: "It emits {t}, or {share}, less CO₂ a year than that plan."
  others: "All other buildings heat for themselves (leading system: {technology})."
  mostly: "The system that gives the most heat: {technology}."
  under_cap: "The plan has to keep the cap of {t} of CO₂ a year, which can rule out a network that would be cheaper."
  no_place: "{share} of the heat is needed where the outdoor unit of an air heat pump has no place, which makes own heating dearer."
  where_first: Which area first?
  where_kept: Which network?
  where_nearest: Which area comes nearest?
  where_from: "Where does its heat come from?"
  network_size: ", with {km} of pipes for {heat} a year."
  main_source: "{plants}. Site: {site}."
  main_sources: "{plants}. The largest of its {number} sites: {site}."
  first_part: "{name}: {km}, fed from the site “{site}”. This part is {outlook}, needs an investment of {investment}, and saves {eur} a year. It is one of the {number} supply areas of the network"
  for_whole_network: "The next answers are for that whole network."
  what_price: At what price?
  covers_costs: "The operator would cover its costs at {unsubsidised} before VAT."
  covers_costs_subsidised: "The operator would cover its costs at {price} before VAT with full subsidy, and at {unsubsidised} without."
  household_pays_house: "At the assumed tariff of {price}, a typical house would pay {network} a year with VAT and any subsidy, against {own} with its own new heater."
  household_pays_apartments: "At the assumed tariff of {price}, a typical block of flats would pay {network} a year with VAT and any subsidy, against {own} with its own new heater."
  next_pays_house: "For a house it is {network} against {own}."
  next_pays_apartments: "For a block of flats it is {network} against {own}."
  dearer_for_homes: "Whoever pays more has little reason to sign."
  who_pays: Who pays?
  operator_invests: "The operator would invest {eur}."
  invests_in_sections: "The operator would invest {eur}, in {number} sections, of which one is begun each year."
  no_funding_gap: "At {price} the heat sells for {sales} a year, and no subsidy is needed."
  earns: "The real rate of return is {rate}."
  has_funding_gap: "At {price} the heat sells for {sales} a year, which over all years leaves a funding gap of {eur}."
  gap_closed: "The subsidy, if granted, can close that."
  gap_left: "After the subsidy {eur} remain, which need a higher price or other funds."
  gap_unsubsidised: No subsidy is counted on, so that needs a higher price or other funds.
  only_operator_gains: "The operator could run it though it costs more than own heaters: its customers or the taxpayer would bear the difference."
  who_signs: "Who must sign?"
  largest_are: "Among the largest customers: {names}."
  must_connect: "To cover its costs, the operator needs {share} of the network's buildings, or about {number}."
  must_connect_further: "To cover its costs, the operator needs {share} of the buildings that are free to choose."
  with_full_subsidy: "That counts on the full subsidy."
  all_are_too_few: "At this tariff the operator does not cover its costs even if all connect."
  what_to_review: "What stays under review?"
  under_review: "If networks cost {change} less, {km} would join the plan, above all in: {names}."
  what_of_grids: "What of the power and gas grids?"
  peak_rises: "Heating adds {added} to the electric peak in all; the grid operator has to say whether the grid copes."
  mix_is_assumed: "Today's mix of heaters is assumed."
  if_wrong: What if the figures are wrong?
  tips_at: "The plan's saving is gone if {first}."
  tips_at_two: "The plan's saving is gone if {first}, or if {second}."
  firm_stays: "If networks cost {change} more, {share} of their heat stays on one."
  nothing_stays: "If networks cost {change} more, no network is built."
  robust: "A network is built in {number} of the {all} scenarios that allow one and have a plan, and {km} of street are very likely suitable."
  target_year: "The plan is for the year {year}."
  pays_means: "A network “pays” if its full cost in the target year is below that of own heaters, without subsidy. The operator's case adds tariff, subsidy and the course of the years."
  pays_means_grants: "A network “pays” if it costs less in the target year than own heaters, both net of grants. The operator's case adds the tariff and the course of the years."
  counts_on_renovation: "The plan counts on renovating {share} of the buildings, which saves {saved} of today's {today} a year. The cost of that is not included."
  no_fossil: It burns no fossil fuel, so its CO₂ comes from grid power and from the supply of other fuels.
  unlawful: Not every network keeps the shares of renewable heat and biomass that Germany's heat planning act sets.
  fossil: "The plan is not climate-neutral: {share} of its heat still comes from fossil fuel."
  stopped: "The search ended early, and a plan may exist that is up to {gap} cheaper."
  see_warnings: "Mind the warnings under “How good the data is”."
  next_step: This is a first screening. Have a feasibility study check it before anything is built.
  next_step_on_site: This is a first screening. A small network around a single source may still be worth a look.
  demand_a_year: heat demand a year
  by_network: of it by network
  cost_a_year: "full cost a year"
  cost_after_grants: "a year, net of grants"
  cost_with_power: a year for heat and power
  co2_a_year: CO₂ a year

  map: Map
  view_plan: Plan
  view_sizes: Pipe sizes
  view_statuses: Existing and new
  view_density: Heat along the streets
  view_outdoor: Place for a heat pump
  view_savings: Savings by renovation
  view_grades: Suitability
  legend_buildings: Buildings
  legend_pipes: Pipes
  legend_sizes: Pipes, by nominal size
  legend_unbuilt: Not in the plan
  legend_plants: Heating plant
  legend_density: kWh per metre and year
  legend_outdoor: Outdoor unit of an air heat pump
  legend_savings: Potential, MWh per hectare and year
  legend_raised: Raised potential
  legend_blocks: Blocks
  legend_grades: Streets
  up_to: "up to {number}"
  over: "over {number}"
  map_help: Drag to move the map, and click a building for its options and their costs, or a pipe or a plant for its figures.
  map_help_streets: Drag to move the map, and click a building for its options and their costs.
  map_outdoor: A place is free ground beside the building, far enough from other homes for the noise limit at night. This is an estimate from the map. A building without one can still use its roof, an enclosure or another heater.

  networks: The networks
  nearest_area: The area that comes nearest
  outlook: Outlook
  length: Length
  break_even: Break-even price
  funding_gap_head: Funding gap
  of_its_heat: "{share} of the heat"
  unsubsidised: "unsubsidised {price}"
  at_tariff: "at {price}"
  networks_text: "Each name leads to a fact sheet. The outlook is the town's view: whether a network costs less than own heaters. The last two columns are the operator's, before VAT: the price that covers its costs with full subsidy, and the present value that it lacks at the tariff, before subsidy."
  parts: "The supply areas of the network {name}"
  parts_text: "The firm ones come first, by their saving for their cost. An area is firm if half of its heat is, so it has marginal streets too."
  supply_area: "Area and plant site"
  firm_heat: Of it firm
  saving_a_year: Saving a year
  of_its_cost: "{share} of yearly cost"
  review_areas: Areas under review
  review_text: "These areas are not in the plan, but would get a network if networks cost {change} less. Germany's heat planning act lets a municipality leave such areas under review."
  review_area: Area
  would_be: Would be
  extension_of: "An extension of the network {name}"
  own_network: "A network of its own, fact sheet {number}"
  more_areas: "Smaller areas: {number}. The layer review_areas in plan.gpkg has all."
  review_rest: "The rest of the possible {km} lies within the planned networks' own areas."

  how_sure: How sure is this?
  sure_text: "The plan was worked out twice more, with the networks' whole cost {change} higher and {change} lower."
  sure_unchecked: The search ended before it could try other costs, so no network counts as firm or as possible by its cost. Run the plan again to learn how sure it is.
  sure_of_none: "The plan was worked out again with the networks' whole cost {change} lower. Even then no network was found that pays."
  meaning: Meaning
  meaning_firm: "Stays on a network at {change} higher cost. Plan for it."
  meaning_marginal: "Pays, but not at {change} higher cost. Worth a study."
  meaning_possible: "Joins at {change} lower cost. Keep it under review."
  firm_by_duty: What exists or is required stays whatever it costs. It counts as firm here, which does not show that it pays.
  saving_is_gone: "The saving of {eur} a year is gone if …"
  tipping_text: "The shorter the bar, the less it takes; amber is under {change}. Each line changes one figure alone, and keeps the plan as it is: a smaller network may still pay."
  bears_renovation: No amount of renovation alone uses the saving up.
  no_tipping_point: No likely change of a single price, cost or demand uses up the plan's saving.
  more_up: more
  more_down: less
  higher_up: higher
  higher_down: lower
  if_heater_cost: "buildings' own heaters cost {change} {more}"
  if_plant_power_price: "power for the plants costs {change} {more}"
  if_household_power_price: "power for households costs {change} {more}"
  if_plant_fuel_price: "the plants' fuel and bought heat cost {change} {more}"
  if_household_fuel_price: "fuel for households costs {change} {more}"
  if_pipe_cost: "pipes cost {change} {more}"
  if_plant_cost: "the heating plants cost {change} {more}"
  if_connection_cost: "house connections cost {change} {more}"
  if_co2_price: "the CO₂ price is {change} {higher}"
  if_interest_rate: "the real interest rate is {value} instead of {today}"
  if_connection_share: "{value} of the buildings connect instead of {today}"
  if_renovation: "further renovation lowers the heat demand by {change}"

  fact_sheet: "Fact sheet {number}: {name}"
  network_saves: "It costs {eur} a year, or {share}, less than its customers' own heating."
  network_misses: "It costs {eur} a year more than its customers' own heating, and would have to be {share} cheaper."
  reason_firm: "If networks cost {change} more, {share} of its heat stays on one."
  reason_marginal: "If networks cost {change} more, only {share} of its heat stays on one."
  reason_nothing_firm: "If networks cost {change} more, it is not built."
  reason_possible: "If networks cost {change} less, it is built."
  reason_none: Of all areas that were tried, this one misses by the least.
  reason_existing: What is there today stays whatever it costs.
  reason_required: It is in the plan because its streets or buildings were set to require it.
  reason_unchecked: The search ended before it could try other costs.
  could_join: "At {change} less, another {heat} a year would join."
  route_length: Length of pipes
  partly_new_pipes: "{km}, {new} new"
  existing_pipes: "{km}, existing"
  heat_sold: Heat sold a year
  design_load: Design load
  line_density: Line density, a year
  network_losses: Losses
  customers: "Buildings assumed to connect"
  customers_of: "{number} of {all}, {share}"
  renewable_heat: Renewable or waste heat
  co2_on_site: CO₂ with own heaters instead
  plant_sites: Sites
  and_more: "and {number} more"
  anchors: "Anchor customers, with their estimated demand a year"
  tank_covers: "The tank covers the rest of the design load."
  sheet_plants: Plants, and their share of the heat
  partly_exists: partly existing
  sheet_investment: Investment
  total_with_planning: In all, with planning
  operator_case: The operator's case, before VAT
  break_even_subsidised: "Break-even price with full subsidy"
  break_even_unsubsidised: "Break-even price without subsidy"
  price_charged: Tariff, for the figures below
  sales: "Sales a year, at the plan's take-up"
  funding_gap: "Funding gap, present value"
  subsidy: "Subsidy, sum of all years"
  npv: Net present value with subsidy
  irr: "Real rate of return"
  no_irr: "none"
  least_take_up: "Least take-up, with full subsidy"
  least_unaided_take_up: "Least take-up"
  no_take_up: none is enough
  no_subsidy_off: Subsidies are switched off.
  no_subsidy_abroad: No subsidy is set for this country.
  no_subsidy_too_small: The network is too small for the subsidy.
  no_subsidy_too_fossil: The network has too little renewable heat for the subsidy.
  no_subsidy_too_hot: The network is too hot for the subsidy.
  cash_flow: Cash flow with subsidy
  cash_flow_axis: "In {unit}. Bars: each year; line: their sum"
  thousand_eur: "thousand\u00a0€"
  household_case: The household's case, with VAT and any subsidy
  household_costs: "A typical building, a year"
  on_the_network: On the network
  own_new_heater: Own new heater
  old_heater: Old heater, paid off
  dwelling_count: "{number} flats"
  no_households: "No typical home is shown: the network has none, or too few to keep their readings confidential."
  sheet_text: "A first screening for {area}, at the energy prices of {year}. The operator's case takes {prices}, a connection fee of {fee} and a real discount rate of {rate}, and ends with the residual value."
  yearly_prices: "each year's own prices"
  constant_prices: "these prices throughout"
  subsidy_is_capped: "The subsidy closes no more than the funding gap, so the net present value is 0."
  existing_is_free: What exists counts as paid off.

  load: Heat through the year
  load_text: "In the coldest hour the buildings need {peak}. They need more than half of that in {hours} of the year's 8,760 hours."
  hours_axis: Hours of the year, from the highest load to the lowest
  load_axis: "Heat load in {unit}"

  mix: Where the heat comes from
  all_heat: All heat
  network_heat: The network's heat
  losses: "The pipes lose {share} of what the plants make."
  heat_a_year: Heat a year
  biomass: Biomass
  act_is_kept: Heat planning act
  kept: kept
  broken: not kept
  act_text: As the act counts, all heat of a heat pump is renewable, and other power by the country's share. From 2045 all heat must be renewable or waste heat, and a network over 50 km may take at most 15% of it from biomass.

  sites: The heating plants
  site: Site
  site_at: "{site} at {place}"
  site_near: "{site} near {place}"
  site_plants: Plants
  output: Output
  is_new: new
  exists: existing
  partly_new: "{power} of it new"
  sites_text: "The heat includes what the pipes lose, and the share is that of the heat of all networks."
  tank_text: A tank makes no heat. It covers peaks, so that the plants can be smaller.
  heat_sources: The heat sources
  heat_source: Source
  size_basis: What its size rests on
  size: Size
  used: Used
  sources_used: The plan counts on the sources for which a use is shown. Each of them needs a feasibility study, and an agreement with its owner.
  sources_unused: These sources were on offer, and the plan uses none of them.
  in_months: "Only in the months {months}."
  at_temperature: "At {celsius}."
  at_price: "For {price}."
  more_sources: "Further sources that are not used: {number}. The workbook results.xlsx lists all."
  statuses: What exists, and what is added
  legend_statuses: Pipes
  status: Status
  pipe_length: Pipes
  buildings: Buildings
  statuses_text: As in Germany's heat planning act, a network is densified where further buildings connect to pipes that are there, and extended where new pipes start from it. A building that is connected today counts as existing, whatever its pipe.
  unused_pipes: "The plan does not need {km} of the existing pipes."

  costs: What heat costs
  costs_text_grants: These are the costs of building and running everything, with the CO₂ price, without VAT, and net of the grants that the plan was asked to count on. They are not a tariff.
  costs_text: These are full costs of building and running everything, with the CO₂ price and without VAT or subsidies. They are not a tariff.
  costs_compared: Compare the first two bars, which are for the same buildings.
  with_network: Buildings on the network
  same_on_site: The same, without a network
  rest_on_site: All others, heated on site
  all_on_site: Heating on site
  cost_kinds: Annual cost by kind

  emissions: Emissions
  emits: "Heating emits {t} of CO₂ a year, counting the power that it takes from the grid."
  emits_with_power: "Heat and power together emit {t} of CO₂ a year. The bars are for heat alone."
  no_cap: No cap was set.
  cap: "The cap is {t}."

  savings: What renovation could save
  savings_text: "If every building were renovated, the area would need {saved} less heat a year. That is {share} of today's {today}."
  savings_planned: "The plan counts on saving {saved}, and does not cost the renovation."
  savings_unplanned: The plan does not count on that renovation.
  savings_rule: "In the map's view of savings, a cell has a raised potential if most of its buildings are among the {share} that could save most per square metre."
  savings_raised: "That holds for {number} of {all} cells, which together could save {saved}."
  savings_even: That holds for no cell.
  savings_streets: "The streets with the most to save there are: {streets}."
  savings_no_age: "For {share} of the heat the building's age is not known. There the potential follows the heat per square metre and the usual mix of ages, and does not show which buildings are old."
  savings_limits: Only a meter reading shows whether a building is already renovated. Process heat is not examined.

  grids: The power grid and the gas grid
  grids_power: "In {year}, at {cold}, the buildings' heat pumps and electric heaters draw {added} more from the power grid than today."
  grids_no_power: "In {year}, at {cold}, the buildings draw no more power for heating than today."
  grids_block: "The most that a single block adds is {most}."
  grids_plants: "The heating plants need connections for another {added}, on medium voltage."
  grids_gas_ends: "The buildings burn about {today} of gas a year today, and none in {year}."
  grids_gas_left: "The buildings burn about {today} of gas a year today, and {left} of {fuel} in {year}."
  grids_gas_free: "Blocks that need none by then: {free} of {all}."
  any_gas: "gas"
  green_gas: "green gas"
  grids_no_gas: No building heats with gas, today or in the plan.
  grids_plant_gas: "The plan's heating plants burn {gas} of {fuel} a year, and need a gas pipe for it."
  grids_power_peak_kw: Electric heating, sum of the peaks
  grids_concurrent_peak_kw: Electric heating, at the same time
  grids_plant_power_peak_kw: Power for heating plants
  grids_gas_kwh: Natural gas for buildings
  grids_green_gas_kwh: Green gas for buildings
  grids_gas_customers: Gas customers
  grids_text: "The peaks include heating rods. Many heaters are taken to draw {share} of their peaks at the same time. Cars, cooking and industrial processes are not counted, and whether the cables and transformers suffice is for the grid operator to say."
  grids_assumed: "Of today's figures, {gas} of the gas and {peak} of the electric peak rest on an assumed mix of heaters."

  pathway: The way there
  pathway_text: "The network grows where it brings the most heat first, and other heaters change when they wear out or it pays. Today's heating is assumed for {share} of the energy."
  year: Year
  network: Network
  connected: Buildings on it
  on_gas: Buildings on gas
  renewable: Renewable
  network_renewable: Renewable in the network
  renewable_text: "The shares are of the final energy, and of the network's heat. As in Germany's heat planning act, all heat from heat pumps counts as renewable, with waste heat, wood and green gas. Other power counts by its renewable share in that year."
  investment: Invested since the row above
  options: "Worked out with:"
  outdated: "These results belong to an earlier plan, and are left out. To renew them, run:"

  scenarios: What if things turn out otherwise
  scenarios_text: Each scenario is planned anew, so it shows what would be best under its own assumptions.
  scenario: Scenario
  base: This plan
  cost: "Cost a year"
  model: "model {model}"
  infeasible: "Infeasible."
  failed: "It could not be solved."
  see_reason: "The reason is in scenarios/summary.json."
  unchanged: unchanged
  setting_true: "yes"
  setting_false: "no"
  cost_and_co2: Cost against CO₂
  co2_axis: t of CO₂ a year
  matters_most: What moves the cost most
  graded: Streets by their suitability for a network
  graded_text: A street is very likely suitable if it gets a pipe in at least 90% of the scenarios, likely from 50%, and very likely unsuitable up to 10%. All scenarios count alike, so this is no probability.

  assumptions: Assumptions
  assumptions_text: These figures move the plan most, or were set for it. The workbook results.xlsx lists all others.
  assumption: Assumption
  assumed_value: Value
  assumption_basis: Basis
  own: set for this plan
  assumed: assumed
  source: "source {number}"

  quality: How good the data is
  quality_text: "Of {all} buildings, {heated} count as heated. The bars show for how much of their heat each fact is known."
  estimates: Other demand is estimated from each building's size, use and the climate. Sums over a neighbourhood are far more reliable than the figure for one house.
  known_measured: Demand is measured
  known_calibrated: Demand is scaled to a reference
  known_use: Use is on record
  known_storeys: Height is on record
  known_age: Age is on record
  known_census_floor_area: Living area is scaled to the census
  known_census_age: Age is likely, by the census
  known_census_heating: Heating is likely, by the census
  warnings: To check

  check: Is the demand plausible?
  stock_own: "The estimate and this check rest on the building stock of this country: {country}."
  stock_lent: "No building stock is known for this country, so the estimate and this check rest on that of another: {country}."
  inhabitants_own: "The area has {number} inhabitants, as set for this plan."
  inhabitants_census: "The census counts {number} inhabitants in the buildings that it covers."
  inhabitants_osm: "The area has {number} inhabitants, according to OpenStreetMap."
  inhabitants_unknown: The number of inhabitants is not known. Set demand.inhabitants to get the figures per head, which say the most.
  dwellings_today: Dwellings today
  here: Here
  expected: Expected here
  usual_range: Usual range
  verdict: Verdict
  heat_kwh_per_m2: Heat per m² of living area, kWh
  heat_kwh_per_head: Heat per head, MWh
  living_m2_per_head: Living area per head, m²
  verdict_usual: plausible
  verdict_low: very low
  verdict_high: very high
  expected_text: "Heat is space heat and hot water in a year. What is expected is the country's figure in the local climate, for the local mix of houses and flats. The country's figures are derived from statistics for 2020 of the MODERATE project, CC BY 4.0."
  few_dwellings: The area has too few dwellings to compare them.
  gaps: Does the map lack buildings?
  no_gaps: No larger place has residential streets, land or addresses without buildings. Scattered buildings may still be missing, which only the living area per head would show.
  scattered_gaps: "{number} addresses have no building. If they are houses, the plan lacks their demand."
  gaps_text: These places have residential streets, land or addresses, but no buildings. If houses stand there, the plan lacks their demand.
  gap_signs: "{street} of street; {land} of residential land; addresses: {addresses}"
  more_gaps: "and {number} more, in stages/data_check.xlsx"
  unnamed: Without a name
  consumers: The largest consumers, to verify
  consumers_text: "These buildings need {share} of today's heat, by estimate. Ask for their consumption first, as one of them can decide a network. Below each value stands what it rests on."
  measured_left_out: Buildings with a measured demand are not listed, since their readings are confidential.
  building: Building
  use: Use
  storeys: Storeys
  floor_area: Heated floor
  share: Share

  gap_text: "Within the model, no plan on these streets and with these plant sites is over {eur} a year cheaper than this one. That is an optimality gap of {gap}."
  gap_none: "Within the model, no plan on these streets and with these plant sites is cheaper."
  gap_unexamined: Among the plans without a network, this one is proved to be the cheapest.
  ended_time_limit: The time limit ended the search.
  ended_interrupted: The search was interrupted.
  gap_limits: "That holds for the model, and not for its inputs: errors in demand, costs and prices are usually far larger."

# What a click shows: a layer's noun, or a column's label, unit and factor.
map:
  pipes: Pipe
  plants: Heating plant
  density: Street
  grades: Street
  statuses: Pipe
  site_kind: [Kind of site, ""]
  existing_kw: [There today, kW]
  storage_kwh: [Heat storage, kWh]
  dn: [Nominal size (DN), ""]
  length_m: [Length, m]
  capacity_kw: [Capacity, kW]
  buildings_behind: [Buildings that it serves, ""]
  investment_eur: [Investment, €]
  heat_kwh: [Heat a year, MWh, 0.001]
  line_density_kwh_per_m: [Heat per metre and year, kWh]
  scenario_share: [Scenarios with a pipe, "%", 100]
  grade: [For a network, ""]
  sizes: Pipe
  unbuilt: Street of a network that is not in the plan
  buildings: Building
  network_id: [Network, ""]
  route: [Outlook, ""]
  a_year: a year
  in_the_plan: In the plan
  could_join: "Could join"
  options_grants: Cost a year net of grants, without VAT
  options: Full cost a year, without VAT or subsidy
  network_share: "Heat network, its share"
  share_is: "That share is its own connection, and the network's other costs by heat. It is no tariff."
  otherwise: If it does not connect
  why_measured: Its demand is measured, so its figures are confidential.
  why_wood_limit: Wood would be cheaper, but it is limited, and saves more in other places.
  why_co2_cap: A cheaper heater would emit more than the cap on CO₂ leaves room for.
  why_connected: It is connected today.
  why_required: Its connection is required.
  why_forbidden: A connection was ruled out.
  why_below_mean: "It joins as it adds less than that share to the network's cost."
  why_under_review: "The pipes to reach it cost more than that share shows, or its network as a whole does not pay. It would join if networks were cheaper."
  why_if_cheaper: "It would join if networks were cheaper."
  why_nearest: Its network as a whole does not pay.
  why_passed_by: A pipe passes, but a connection would cost more than it saves.

names:
  firm: "Firm: plan for it"
  partly_firm: "Partly firm: plan for its core, and study the rest"
  marginal: "Marginal: worth a study"
  possible: "Possible: under review"
  none: Nearest to paying
  required: Required
  unchecked: Not checked
  short_firm: Firm
  short_partly_firm: "Partly firm"
  short_marginal: Marginal
  short_possible: Possible
  short_none: Does not pay
  short_existing: Existing
  short_required: Required
  short_unchecked: Not checked
  network_marginal: Heat network, marginal
  other_plants: Other plants
  asset_pipes: Pipes in the streets
  asset_service_pipes: Service pipes
  asset_substations: Substations
  asset_site: Sites
  asset_plant: Plants
  asset_tank: Heat storage
  network: Heat network
  unheated: Not heated
  air_heat_pump: Air heat pump
  air_heat_pump_enclosed: Air heat pump, roof or enclosure
  ground_heat_pump: Ground heat pump
  pellet_boiler: Pellet boiler
  gas_boiler: Gas boiler
  green_gas_boiler: Green gas boiler
  direct_electric: Direct electric heating
  gas_micro_chp: Small gas CHP
  existing_gas: Existing gas boiler
  existing_oil: Existing oil boiler
  existing_biomass: Existing wood boiler
  existing_heat_pump: Existing heat pump
  existing_electric: Existing electric heating
  solar_heat: Solar heat
  insulation: Saved by insulation
  large_heat_pump: Large air heat pump
  water_heat_pump: Large water heat pump
  biomass_chp: Wood CHP
  biomass_boiler: Wood chip boiler
  gas_chp: Gas CHP
  gas_peak_boiler: Gas peak boiler
  oil_boiler: Oil boiler
  coal_plant: Coal plant
  green_gas_chp: Green gas CHP
  green_gas_peak_boiler: Green gas peak boiler
  electrode_boiler: Electrode boiler
  deep_geothermal: Deep geothermal heat
  bought_heat: Bought heat
  solar_field: Solar field
  heat_storage: Heat storage
  waste_heat: Waste heat
  existing: Existing
  densified: Densified
  extended: Extended
  new: New
  new_plant: New
  source_plant: New, at a heat source
  existing_plant: With an existing plant
  own: Own site
  plot: Free plot
  heating plant: Site of a heating plant
  industrial land: Industrial land
  commercial land: Commercial land
  railway land: Railway land
  brownfield: Brownfield
  works land: Works land
  field: Field
  unmapped land: Unmapped land
  sewage works: Sewage works
  river: River
  lake: Lake
  incinerator: Incinerator
  power plant: Power plant
  data centre: Data centre
  industry: Industry
  water_heat: Heat from water
  geothermal: Deep geothermal heat
  has_place: Has a place
  no_place: Has no place
  very_likely_suitable: Very likely suitable
  likely_suitable: Likely suitable
  likely_unsuitable: Likely unsuitable
  very_likely_unsuitable: Very likely unsuitable
  use_house: House
  use_apartments: Flats
  use_commercial: Commercial
  use_retail: Retail
  use_industrial: Industry
  use_school: Education
  use_hospital: Hospital
  use_public: Public
  basis_own: own data
  basis_tag: OSM tag
  basis_point of interest: OSM point
  basis_shape: shape
  basis_land use: land use
  basis_height: height
  basis_3d model: 3D model
  basis_parts: OSM parts
  basis_neighbours: neighbours
  basis_assumed: assumed
  basis_estimated: estimated
  basis_calibrated: calibrated
  basis_census: census
  demand.country: Country of the building stock
  demand.inhabitants: Inhabitants
  cost_pipes: Pipes
  cost_house_connections: House connections
  cost_plants: Heating plants
  cost_on_site_systems: Heaters in buildings
  cost_solar: Solar panels
  cost_insulation: Insulation
  cost_energy: Fuel and power
  cost_co2_price: CO₂ price
  cost_power_import: Power imports
  cost_grants: Grants
  cost_power_sales: Power sales
  gas price: Gas price
  electricity price: Electricity price
  heat pump cost: Cost of buildings' heat pumps
  enclosure cost: Cost of heat pumps' enclosures
  large heat pump cost: Cost of large heat pumps
  wood price: Wood price
  network.supply_temperature_c: Supply temperature of the network, °C
  pipe cost: Pipe cost
  CO2 price: CO₂ price
  connection share: Connection share
  renovation: Renovation (not costed)
  renovation rate: Buildings renovated a year (not costed)
  renovation.rate: Buildings renovated a year
  network.connection_share: Share that connects, of the buildings counted on
  network.pipe_cost_eur_per_m: Pipes, € per metre before size
  on_site.air_heat_pump.cost_curve_eur: Air heat pump, € at 1 kW on its cost curve
  on_site.air_heat_pump.cost_curve_exponent: Air heat pump, exponent of that curve
  on_site.air_heat_pump.cost_eur_per_building: Air heat pump, € per building
  on_site.air_heat_pump.cost_eur_per_kw: Air heat pump, € more per kW
  enclosures.cost_eur: Roof or enclosure, € per building
  enclosures.cost_share: Roof or enclosure, on top of the heat pump's cost
  plants.large_heat_pump.cost_eur_per_kw: Large air heat pump, € per kW
  carriers.electricity.price_eur_per_kwh: Electricity for buildings, € per kWh
  carriers.electricity.plant_price_eur_per_kwh: Electricity for plants, € per kWh
  carriers.gas.price_eur_per_kwh: Gas for buildings, € per kWh
  carriers.gas.plant_price_eur_per_kwh: Gas for plants, € per kWh
  carriers.wood_chips.plant_price_eur_per_kwh: Wood chips for plants, € per kWh
  carriers.electricity.co2_kg_per_kwh: Grid power, kg of CO₂ per kWh
  policy.co2_price_eur_per_t: CO₂ price, € per t
  business.price_eur_per_kwh: Tariff for network heat, € per kWh before VAT
  business.connection_fee_eur: Connection fee, € before VAT
  business.discount_rate: Operator's real discount rate
  finance.interest_rate: Real interest rate
