"""Released example scripts import the look of charts from here. It lives in `gisdata.figures.charts`."""

from gisdata.figures.charts import chart, plain

__all__ = ["chart", "plain"]
