"""How layers look, in QGIS and on the printed map."""
