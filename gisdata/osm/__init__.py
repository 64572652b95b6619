"""Read OpenStreetMap files."""
