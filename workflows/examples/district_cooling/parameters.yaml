# A made-up city centre with four cooling stations, two of them on a river. Run it with:
#   heatplan solve network workflows/examples/district_cooling --out cooling
format_version: 2
service: cooling
crs: EPSG:32632
