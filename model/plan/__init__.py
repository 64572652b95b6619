"""The main job: network or on-site heating, street by street and cell by cell."""
