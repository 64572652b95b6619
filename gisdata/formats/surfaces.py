"""Read the surfaces of 3D models, which GDAL knows and shapely does not: MultiPatch, TIN and PolyhedralSurface."""

import struct

import shapely

_POINT, _LINE, _POLYGON, _MULTIPOLYGON = 1, 2, 3, 6
# A polyhedral surface, a TIN and a triangle are laid out in WKB like these.
_LAID_OUT_LIKE = {15: _MULTIPOLYGON, 16: _MULTIPOLYGON, 17: _POLYGON}
_Z_FLAG = 0x80000000
# The thousands of a type's number stand for none, Z, M or both.
_DIMENSIONS = (2, 3, 3, 4)


def as_polygons(wkb: bytes | None) -> shapely.Geometry | None:
    """Return a geometry with polygons for its faces, or None if it cannot be read."""
    if wkb is None:
        return None
    data = bytearray(wkb)
    _rename_types(data, 0)
    return shapely.from_wkb(bytes(data), on_invalid="fix")


def _rename_types(data: bytearray, start: int) -> int:
    """Change the types in the geometry that begins at `start`, and return where it ends."""
    order = "<" if data[start] else ">"
    code, count = struct.unpack_from(f"{order}II", data, start + 1)
    thousands, given = divmod(code & ~_Z_FLAG, 1000)
    kind = _LAID_OUT_LIKE.get(given, given)
    struct.pack_into(f"{order}I", data, start + 1, code - given + kind)
    point_bytes = 8 * (3 if code & _Z_FLAG else _DIMENSIONS[thousands])
    if kind == _POINT:
        return start + 5 + point_bytes
    end = start + 9
    if kind == _LINE:
        return int(end + count * point_bytes)
    for _ in range(count):
        if kind == _POLYGON:
            end += 4 + point_bytes * struct.unpack_from(f"{order}I", data, end)[0]
        else:
            end = _rename_types(data, end)
    return end
