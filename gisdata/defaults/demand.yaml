# Demand per square metre of heated floor area, by use. Sources are listed in sources.yaml.
# `heat_profile` and `power_profile` name BDEW standard load profiles.
demand:
  uses:
    house:
      heat_kwh_per_m2: {value: 177, year: 2011, source: hausl, note: "table 3: 132.8 per m2 of gross floor area, of which 75% is heated"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1, residential"}
      power_kwh_per_m2: {value: 28, year: 2025, source: assumption}
      heat_profile: EFH
      power_profile: H25
    apartments:
      heat_kwh_per_m2: {value: 140, year: 2014, source: dorfner, note: "table 4.1, residential; the heat atlas gives 135 to 144"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1, residential"}
      power_kwh_per_m2: {value: 32, year: 2025, source: assumption}
      heat_profile: MFH
      power_profile: H25
    commercial:
      heat_kwh_per_m2: {value: 100, year: 2014, source: dorfner, note: "table 4.1"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1"}
      power_kwh_per_m2: {value: 50, year: 2025, source: assumption}
      heat_profile: GHD
      power_profile: G25
    retail:
      heat_kwh_per_m2: {value: 100, year: 2014, source: dorfner, note: "table 4.1"}
      peak_w_per_m2: {value: 100, year: 2014, source: dorfner, note: "table 4.1"}
      power_kwh_per_m2: {value: 100, year: 2025, source: assumption}
      heat_profile: GHA
      power_profile: G25
    industrial:
      heat_kwh_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1"}
      power_kwh_per_m2: {value: 80, year: 2025, source: assumption}
      heat_profile: GMK
      power_profile: G25
    school:
      heat_kwh_per_m2: {value: 100, year: 2014, source: dorfner, note: "table 4.1"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1"}
      power_kwh_per_m2: {value: 20, year: 2025, source: assumption}
      heat_profile: GKO
      power_profile: G25
    hospital:
      heat_kwh_per_m2: {value: 200, year: 2014, source: dorfner, note: "table 4.1"}
      peak_w_per_m2: {value: 100, year: 2014, source: dorfner, note: "table 4.1"}
      power_kwh_per_m2: {value: 100, year: 2025, source: assumption}
      heat_profile: GBH
      power_profile: G25
    public:
      heat_kwh_per_m2: {value: 132, year: 2011, source: hausl, note: "table 3, non-residential: 98.7 per m2 of gross floor area, of which 75% is heated"}
      peak_w_per_m2: {value: 80, year: 2014, source: dorfner, note: "table 4.1, as for schools"}
      power_kwh_per_m2: {value: 30, year: 2025, source: assumption}
      heat_profile: GKO
      power_profile: G25
