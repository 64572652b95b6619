# The operator's and the households' case, with Germany's subsidies. Sources are listed in sources.yaml.
business:
  price_eur_per_kwh: {value: 0.131, year: 2026, source: heat_prices, note: "15.6 ct less VAT: the mean of German networks for a block of flats, base price included"}
  connection_fee_eur: {value: 10000, year: 2026, source: assumption, note: "about half of what a house's service pipe and substation cost"}
  administration_eur_per_year: {value: 150, year: 2026, source: assumption, note: "the tool that is cited under kww_networks estimates the same"}
  first_take_up_share: {value: 0.5, year: 2026, source: assumption, note: "those who sign before building starts"}
  take_up_years: {value: 6, year: 2026, source: assumption}
  first_year: {value: 2027, year: 2026, source: assumption, note: "as in the staged plan"}
  building_years: {value: 2, year: 2026, source: assumption}
  section_km: {value: 10, year: 2026, source: assumption, note: "what a city's utility lays in a year"}
  operating_years: {value: 30, year: 2026, source: assumption, note: "between the lives of plants and pipes"}
  discount_rate: {value: 0.03, year: 2026, source: kww_networks, note: "5 % nominal in the catalogue's guide, less an assumed 2 % inflation"}
  vat_rate: {value: 0.19, year: 2026, source: ustg}
  dwelling_m2: {value: 70, year: 2026, source: assumption}
  subsidies:
    networks:
      country: DE
      grant_share: {value: 0.4, year: 2022, source: bew, note: "module 2"}
      not_for: {value: [electrode_boiler, green_gas_peak_boiler], year: 2026, source: assumption, note: "the guideline is not known to list them"}
      max_grant_eur: {value: 100000000, year: 2022, source: bew, note: "for one application"}
      min_customers: {value: 17, year: 2022, source: bew, note: "more than 16 buildings"}
      min_dwellings: {value: 101, year: 2022, source: bew, note: "or more than 100 dwellings"}
      min_renewable_share: {value: 0.75, year: 2022, source: bew}
      max_fossil_boiler_share: {value: 0.1, year: 2022, source: bew}
      max_supply_temperature_c: {value: 95, year: 2022, source: bew}
      aid_years: {value: 10, year: 2023, source: bew_aid}
      min_cop: {value: 2.5, year: 2023, source: bew_aid}
      heat_aid_eur_per_kwh: {value: 0.004, year: 2023, source: bew_aid, note: "5.5 - 0.75 * (6.8 - 17 / COP) ct for a kWh of heat is 0.4 ct, and 12.75 ct for a kWh of power"}
      power_aid_eur_per_kwh: {value: 0.1275, year: 2023, source: bew_aid, note: "the same formula; from a COP of 2.5 it keeps the cap of 9.2 ct for a kWh of ambient heat"}
      max_aid_share: {value: 0.9, year: 2023, source: bew_aid}
      solar_aid_eur_per_kwh: {value: 0.01, year: 2022, source: bew, note: "module 4, read in a summary"}
    households:
      country: DE
      grant_share: {value: 0.3, year: 2026, source: beg, note: "the basic rate, without the bonuses for speed and low incomes; from 2027 a heat pump from outside the EU gets half"}
      not_for: {value: [direct_electric, green_gas_boiler], year: 2026, source: assumption}
      first_dwelling_eur: {value: 28000, year: 2026, source: beg, note: "falls by 750 EUR every half year from February 2027"}
      next_dwelling_eur: {value: 15000, year: 2026, source: beg}
      next_dwellings: {value: 5, year: 2026, source: beg, note: "the second to the sixth"}
      further_dwelling_eur: {value: 8000, year: 2026, source: beg}
