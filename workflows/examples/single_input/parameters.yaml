# The older model URBS, on a made-up pair of towns: each process has one input, one output and an efficiency.
# Two days, in steps of three hours, stand for the year.
crs: EPSG:32632
step_hours: 3
co2_cap_t: 6000
