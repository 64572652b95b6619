# What the Word report says beyond gisdata/report/en.yaml. de.yaml has the same keys.
page:
  # In place of the page's sentences.
  savings_rule: "In the map below, a cell has a raised potential if most of its buildings are among the {share} that could save most per square metre."

  subtitle: "Draft for the target year {year}"
  to_complete: TO COMPLETE
  contents: Contents
  table: Table
  figure: Figure

  chapter_summary: Summary for the council
  chapter_participation: Procedure and participation
  participation_text: This plan follows the steps of Germany's heat planning act (Wärmeplanungsgesetz, WPG). Under that act it has no external legal effect, and creates no rights or duties that a court could enforce (§ 23 (4)).

  chapter_suitability: Suitability check
  suitability_text: The check looks for parts of the area that are very likely unsuitable for a heat network or a hydrogen network. The calculation behind this plan leaves out no part in advance, and does not examine hydrogen.
  suitability_share: "Even if networks cost {change} less, {share} of the heat would be made in the buildings themselves."

  chapter_inventory: Inventory
  demand_today: Buildings and their heat demand
  demand_today_text: "Today the area's {number} heated buildings need {heat} a year for space heat and hot water."
  demand_measured: "Of that, {share} is measured."
  demand_estimated: That is an estimate.
  table_use: Today's heat demand by use
  table_age_class: Today's heat demand by the buildings' age
  table_present_heating: Today's heat demand by heating
  age_class: Built
  present_heating: Heating
  densities: Where the heat is needed
  densities_text: The more heat is needed per hectare and per metre of street, the sooner a network pays.
  figure_heat_density: Heat density today, by block
  figure_line_density: Line density today, by street section
  figure_uses: Prevailing type of building
  figure_ages: Prevailing age of the buildings, where it is known
  legend_heat_density: MWh per hectare and year
  legend_uses: Use
  legend_ages: Built
  infrastructure: Networks, plants and large consumers

  chapter_potentials: Potentials
  renewables: Renewable energy
  renewables_text: The theoretical potential is all that the land receives or holds. The technical one is what equipment can gain from it, and the usable one is what remains after protected areas and other uses. They cannot be added up, since solar heat and solar power need the same roofs, and boreholes and collectors the same land. Geology, shade and wind speed are not known.
  table_potentials: Renewable energy in a year
  potential: Potential
  theoretical: Theoretical
  technical: Technical
  reduced: Usable
  figure_boreholes: Usable ground heat from boreholes
  figure_sources: Heat sources and excluded areas
  figure_solar_heat: Usable solar heat on roofs
  figure_outdoor: Place for the outdoor unit of an air heat pump
  figure_savings: Potential for savings by renovation
  legend_potential: MWh per hectare and year
  legend_heat_sources: Heat sources
  legend_excluded: Protected or excluded

  chapter_scenario: Target scenario
  scenario_text: "The target scenario is the supply of the whole area in {year} with the least full cost, within the limits that were set."
  figure_costs: Full cost of heat
  figure_emissions: CO₂ for each MWh of heat
  table_milestones: Networks, renewable heat and investment in the milestone years
  table_indicators: Final energy and connections in the milestone years
  final_energy: Final energy
  from_networks: From networks
  natural_gas: Natural gas
  table_grids: Electric peak and gas by year
  figure_added_power: "Added electric peak of each block in {year}"
  figure_gas_sold: "Gas that is still sold in {year}"
  legend_added_power: Added peak, kW
  legend_gas_sold: MWh per hectare and year

  chapter_areas: Division into supply areas
  areas_text: The division proposed here rests on a comparison of costs. Where no network is planned, buildings heat for themselves. The division obliges nobody to use or to provide a kind of supply (§ 18 (2) WPG).
  figure_areas: "Supply areas in {year}, and how sure they are"
  legend_areas: Areas
  legend_review: Area under review
  figure_tipping: Tipping points
  table_outlook: Pipes, buildings and heat by outlook
  figure_statuses: Existing and new pipes
  no_review_areas: The calculation proposes no area for review.
  division: The municipality's division

  chapter_supply: Kinds of supply in the target year
  figure_plan: "How each building is heated in {year}"
  table_shares: Renewable heat and biomass in each network
  grades: Grades of suitability
  figure_grades: Suitability for a heat network, over all scenarios

  chapter_strategy: Implementation strategy
  measures: Measures
  table_measure: Measure 1
  measure_title: Measure
  measure_steps: Steps
  measure_date: To be finished by
  measure_cost: Cost of planning and carrying it out
  measure_payer: Who bears the cost
  measure_effect: Expected effect on the target scenario
  adoption: Adoption, monitoring and update

  chapter_sheets: Fact sheets
  chapter_data: Assumptions, data quality and sources
  credits: Sources
  the_act: Wärmeplanungsgesetz (WPG), BGBl. 2023 I Nr. 394, as amended
  calculated_with: "Calculated with heatplan {version}"

  public_text: "This version is meant for publishing. Each figure in it stands for at least {number} addresses. Smaller networks and areas are left out, so its tables need not add up to the town."
  public_tipping: "The networks' saving over own heaters is gone if …"
  public_includes: Its sums include smaller networks, which have too few addresses to be shown.
  public_pooled: Blocks whose figure would give a few addresses away share their sum, in proportion to their heat.
  public_source: "Its main plant: {technology}."
  figure_zones: "Supply areas in {year}, and the areas under review"
  figure_gas_today: Gas that is sold today
  legend_zones: Supply

names:
  on_site: Own heaters
  unknown: Not known
  joined: Others, joined for privacy
  before_1979: Before 1979
  1979_to_1994: 1979 to 1994
  1995_to_2009: 1995 to 2009
  since_2010: Since 2010
  potential_solar_heat: Solar heat on roofs
  potential_pv: Solar power on roofs
  potential_boreholes: Ground heat from boreholes
  potential_collectors: Ground heat from collectors
  potential_forest: Wood
  potential_farmland: Straw
  potential_wind: Wind power
  heating_gas: Gas
  heating_oil: Oil
  heating_biomass: Wood
  heating_coal: Coal
  heating_district_heating: Heat network
  heating_electric: Direct electric heating
  heating_none: None
  heating_heat_pump: Heat pump

# Each marked place: the sections that ask for it, and what belongs there.
places:
  publisher: [§ 23 (1) WPG, "Name the body that is responsible for the planning, those whom it has commissioned, and the date on which the planning was finished."]
  how_to: ["", "Yellow places like this one mark what only the municipality can write. Search for the words in square brackets to find them all, and delete each when it is done."]
  resolution: [§ 13 (5) WPG, "Word the resolution that the council is asked to pass, and name the first measures."]
  decision: [§ 13 (1) and (2) WPG, "Give the date of the decision to draw up a heat plan, and say how the public was told of it. Say when the suitability check, the inventory and the potentials were published on the internet."]
  participants: [§ 7 WPG, "Say how the public, the authorities and other public bodies took part, and how the present and likely operators of energy and heat networks were involved early and throughout. Name any others, such as producers of waste heat, large consumers, housing companies and neighbouring municipalities."]
  consultation: [§ 13 (4) WPG, "Give the dates between which the draft was open to inspection, for a month and at least 30 days. Sum up the comments, and what came of them."]
  unsuitable: [§ 14 WPG, "Name and map the parts that are very likely unsuitable for a heat network or a hydrogen network, with the reasons, and say where the planning was shortened. The maps of line density and of the supply areas give evidence."]
  final_energy: ["§ 15, annex 2 I.1 WPG", "Add today's final energy and emissions by carrier and sector, the share of renewable and waste heat, the heat from networks, and the number of heaters by kind. The network operators and the chimney sweeps have the data."]
  blocks: ["Annex 2 I.2 no. 3, 4 and 6 WPG", "Add maps of the carriers and the heaters by block, and of the buildings' age where it is missing here."]
  infrastructure: [Annex 2 I.2 no. 8 to 11 WPG, "Map and describe the existing, planned and approved heat, gas and sewer networks, the plants that feed heat networks, heat and gas storage, and plants for hydrogen or synthetic gas above 1 MW."]
  large_consumers: [Annex 2 I.2 no. 7 WPG, "Map the large consumers of heat or gas. The last chapter lists the largest by estimate."]
  potentials: ["§ 16 (1), annex 2 II WPG", "Add the potentials of deep geothermal heat and central heat storage, and the waste heat that firms have reported. Check the excluded areas, such as those for water protection, against the official maps."]
  process_heat: [§ 16 (2) WPG, "Estimate what industrial and commercial processes could save, and where."]
  indicators: [Annex 2 III WPG, "Add the final energy by sector and carrier, and the networks' heat and the gas by carrier. The staged plan's workbook has them in the sheets final_energy and network_heat."]
  no_pathway: ["§ 17, annex 2 III WPG", "The act asks for final energy, emissions and connections in 2030, 2035, 2040 and 2045. The staged plan gives them. Run this, and write the report again:"]
  outdated_pathway: ["§ 17, annex 2 III WPG", "The staged plan, which gives the figures for 2030, 2035, 2040 and 2045, belongs to an earlier plan and is left out. Run this, and write the report again:"]
  no_scenarios: [§ 17 (2) WPG, "The act asks that several scenarios be considered. To compare them, run this, and write the report again:"]
  outdated_scenarios: [§ 17 (2) WPG, "The scenarios belong to an earlier plan, and are left out. Run this, and write the report again:"]
  reasons: [§ 17 (2) WPG, "Give the reasons for choosing this scenario as the target."]
  division: [§ 18 (1) and (4) WPG, "Settle the division. Beside the cost, weigh the risks, the security of supply and the emissions up to the target year, and take account of the operators' proposals."]
  areas_by_year: ["§ 18 (3), annex 2 IV WPG", "Show and describe the areas for 2030, 2035 and 2040. The staged plan draws them in map_zones.png."]
  other_areas: ["§ 18 (5), annex 2 IV WPG", "Mark any hydrogen areas, and areas where a by-law makes connection compulsory. Settle the areas with a raised potential for savings, for which the chapter on potentials has a map."]
  grades: [§ 19 (2) WPG, "Settle each part's grade for a heat network, from very likely suitable to very likely unsuitable. Add the grades for on-site supply and for hydrogen."]
  no_grades: [§ 19 (2) WPG, "Grade each part for a heat network, for on-site supply and for hydrogen, in four steps from very likely suitable to very likely unsuitable. This gives the grades for a heat network:"]
  strategy: ["§ 20, annex 2 VI WPG", "Describe the strategy, with the measures that the municipality will take itself and those agreed with others. Copy the table below for each measure."]
  large_town: [§ 21 WPG, "Only above 45,000 inhabitants: assess the principle of energy efficiency first, the role of energy communities, the financing of the measures and of consumers' change of heating, and synergies with the neighbours' plans. Have the body that the state names assess the plan."]
  adoption: [§§ 23 (3) and 24 WPG, "Say which body adopted the plan and when, where it is published on the internet, and to whom it was reported if the state's law asks for that."]
  monitoring: [§ 25 WPG, "Say who monitors the progress, and when the plan will be reviewed. That is due at least every five years."]
  own_sources: ["", "Add the data and studies that the municipality has used itself."]
  confidential: [§ 12 WPG, "This draft shows single buildings, and its maps can reveal a meter reading. Before it is published, remove personal data, business secrets, and what concerns critical infrastructure or defence. This gives maps that show no small group of addresses:"]
