"""Open a project's results in real QGIS and print what it found as JSON.

Runs under the Python that has QGIS, not under the tests' own: qgis_probe.py PROJECT_FOLDER IMAGE
"""

import json
import sys
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsDateTimeRange,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QSize, Qt, QTime


def describe(layer):
    found = {"valid": layer.isValid(), "features": layer.featureCount(), "spatial": layer.isSpatial()}
    if not layer.isSpatial():
        return found
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.setExpressionContext(QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer)))
    renderer.startRender(context, layer.fields())
    drawn = 0
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        drawn += renderer.willRenderFeature(feature, context)
    renderer.stopRender(context)
    colours = [item.symbol().color().name() for item in renderer.legendSymbolItems()]
    return found | {"crs": layer.crs().authid(), "renderer": renderer.type(), "drawn": drawn, "colours": colours}


def layers_of(path):
    parts = QgsProviderRegistry.instance().querySublayers(str(path))
    layers = [QgsVectorLayer(part.uri(), part.name(), "ogr") for part in parts]
    return {layer.name(): describe(layer) | {"has_default_style": layer.loadDefaultStyle()[1]} for layer in layers}


def render(project, image):
    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1600, 1200))
    settings.setOutputDpi(130)
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(image)
    return sorted({label.labelText for label in job.takeLabelingResults().labelsWithinRect(settings.visibleExtent())})


def other_project(path, image):
    project = QgsProject.instance()
    project.read(f"geopackage:{path}?projectName=plan")
    render(project, image)
    return {layer.name(): describe(layer) for layer in project.mapLayers().values()}


def slider(path):
    """Count the features that each layer shows in three years."""
    project = QgsProject.instance()
    project.read(f"geopackage:{path}?projectName=plan")

    def shown(layer, year):
        context = QgsVectorLayerTemporalContext()
        context.setLayer(layer)
        start, end = (QDateTime(QDate(each, 1, 1), QTime(0, 0), Qt.UTC) for each in (year, year + 1))
        rule = layer.temporalProperties().createFilterString(context, QgsDateTimeRange(start, end, True, False))
        return len(list(layer.getFeatures(rule) if rule else layer.getFeatures()))

    span = project.timeSettings().temporalRange()
    return {
        "years": [span.begin().date().year(), span.end().date().year()],
        "shown": {
            layer.name(): [shown(layer, year) for year in (2026, 2027, 2045)] for layer in project.mapLayers().values()
        },
    }


def main(folder, image):
    project = QgsProject.instance()
    opened = project.read(f"geopackage:{folder / 'plan.gpkg'}?projectName=plan")
    raster = QgsRasterLayer(str(folder / "heat_demand.tif"))
    return {
        "version": Qgis.QGIS_VERSION_INT,
        "files": {str(path.relative_to(folder)): layers_of(path) for path in sorted(folder.rglob("*.gpkg"))},
        "project": {"opened": opened, "title": project.title(), "crs": project.crs().authid()},
        "views": {layer.name(): describe(layer) | {"source": layer.source()} for layer in project.mapLayers().values()},
        "labels": render(project, image),
        "raster": {"valid": raster.isValid(), "renderer": raster.renderer().type()},
        "others": {
            name: other_project(folder / file, image.replace(".png", f"_{name}.png"))
            for name, file in {
                "potentials": "potentials.gpkg",
                "raster_model": "raster_model/results.gpkg",
                "grids": "grids/results.gpkg",
                "hourly": "hourly/results.gpkg",
                "staged": "staged/results.gpkg",
            }.items()
        },
        "slider": slider(folder / "staged/results.gpkg"),
    }


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    print(json.dumps(main(Path(sys.argv[1]), sys.argv[2])), flush=True)
    QgsProject.instance().clear()
    application.exitQgis()
