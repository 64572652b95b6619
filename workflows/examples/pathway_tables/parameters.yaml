# A made-up town of 10,000 people: heatplan solve pathway THIS_FOLDER --out DIR
format_version: 2
discount_rate: 0.04
renovation_rate: 0.015
end_year: 2049
