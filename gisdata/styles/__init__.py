"""QGIS styles and projects. Nothing here draws, but the printed map and the report use the same symbols."""
