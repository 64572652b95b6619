"""The QGIS project that a GeoPackage holds."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from pyproj import CRS

from gisdata.schemas import Schema
from gisdata.styles.qml import QGIS_VERSION, add_style, document, element
from gisdata.styles.symbols import Style

Bounds = tuple[float, float, float, float]


@dataclass(frozen=True)
class View:
    """An entry in the project's layer list: a layer in some style, or a table."""

    schema: Schema
    style: Style | None = None
    visible: bool = False
    group: str | None = None
    only: tuple[str, str] | None = None
    """A column, and the value that the features shown have in it."""


@dataclass(frozen=True)
class Project:
    """A project's views, top one first, and the extent at which it opens."""

    title: str
    crs: CRS | None
    extent: Bounds
    views: Sequence[View]
    years: tuple[int, int] | None = None
    """The first and last year of the time slider."""


def zipped_project(project: Project, file_name: str, credit: str) -> bytes:
    """Return a .qgz whose layers lie in the GeoPackage `file_name` beside it, wherever that is moved."""
    root = Element("qgis", version=QGIS_VERSION, projectname=project.title)
    element(root, "title", project.title)
    _add_crs(element(root, "projectCrs"), project.crs)
    tree = element(root, "layer-tree-group")
    layers = element(root, "projectlayers")
    groups: dict[str | None, Element] = {None: tree}
    for number, view in enumerate(project.views):
        if view.group not in groups:
            groups[view.group] = element(tree, "layer-tree-group", name=view.group, checked="Qt::Checked", expanded=0)
        _add_view(groups[view.group], layers, view, f"{view.schema.name}_{number}_heatplan", file_name, project.crs)

    corners = dict(zip(("xmin", "ymin", "xmax", "ymax"), project.extent, strict=True))
    canvas = element(root, "mapcanvas", name="theMapCanvas")
    element(canvas, "units", "meters")
    extent = element(canvas, "extent")
    for name, value in corners.items():
        element(extent, name, str(value))
    _add_crs(element(canvas, "destinationsrs"), project.crs)
    _add_crs(element(element(root, "ProjectViewSettings"), "DefaultViewExtent", **corners), project.crs)

    if project.years:
        slider = element(root, "ProjectTimeSettings", timeStep=1, timeStepUnit="y", frameRate=1)
        span = element(slider, "TemporalRange")
        element(span, "start", f"{project.years[0]}-01-01T00:00:00")
        element(span, "end", f"{project.years[1] + 1}-01-01T00:00:00")

    properties = element(root, "properties")
    element(element(properties, "Paths"), "Absolute", "false", type="bool")
    element(element(properties, "SpatialRefSys"), "ProjectionsEnabled", "1", type="int")
    notice = element(properties, "CopyrightLabel")
    element(notice, "Enabled", str(bool(credit)).lower(), type="bool")
    element(notice, "Label", credit, type="QString")

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("plan.qgs"), document(root), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _add_view(group: Element, layers: Element, view: View, layer_id: str, file_name: str, crs: CRS | None) -> None:
    name = view.style.title if view.style else view.schema.name
    source = f"./{file_name}|layername={view.schema.name}"
    if view.only:
        column, value = view.only
        source += f"""|subset="{column}" = '{value.replace("'", "''")}'"""
    element(
        group,
        "layer-tree-layer",
        id=layer_id,
        name=name,
        source=source,
        providerKey="ogr",
        checked="Qt::Checked" if view.visible else "Qt::Unchecked",
        expanded=int(view.visible and view.group is None),
    )
    layer = element(layers, "maplayer", type="vector")
    element(layer, "id", layer_id)
    element(layer, "datasource", source)
    element(layer, "layername", name)
    element(layer, "provider", "ogr", encoding="UTF-8")
    if view.style and view.schema.geometry:
        _add_crs(element(layer, "srs"), crs)
        add_style(layer, view.style, view.schema.geometry)


def _add_crs(parent: Element, crs: CRS | None) -> None:
    if crs is None:
        return
    system = element(parent, "spatialrefsys")
    element(system, "wkt", crs.to_wkt())
    if authority := crs.to_authority():
        element(system, "authid", ":".join(authority))
