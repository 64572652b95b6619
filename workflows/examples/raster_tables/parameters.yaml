# A made-up village of five cells: heatplan solve raster workflows/examples/raster_tables --out village
format_version: 2
raster:
  cell_size_m: 250
  min_plant_kw: 500
policy:
  co2_cap_t: 1500
