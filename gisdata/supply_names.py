"""The values of `buildings.supply` and `cells.main_supply` beside the names of on-site technologies."""

NETWORK = "network"
UNHEATED = "unheated"
