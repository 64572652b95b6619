"""Each building's annual demand and peak."""
