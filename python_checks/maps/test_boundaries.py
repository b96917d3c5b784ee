"""Boundary files: how they are read, matched and laid flat, and what is said of bad ones."""

import json
import re
import zipfile

import numpy
import pyproj
import pytest
import shapely
from maps.squares import collection, shapefile, square, written

from dbt_epi.boundaries.matching import area_names, find_match
from dbt_epi.boundaries.outlines import draw
from dbt_epi.boundaries.reading import read_layers
from dbt_epi.config.maps import MapSetting
from dbt_epi.errors import UserError
from dbt_epi.report.maps.atlas import read_atlas

pytestmark = pytest.mark.only_on("duckdb")

CORNERS = ["south-west", "south-east", "north-west"]


def corners(x, y, size=1):
    return [square(x, y, size), square(x + size, y, size), square(x, y + size, size)]


def matched(path, labels, key=None, new_labels=None):
    return find_match(read_layers(path), "county", labels, key, new_labels or {})


def drawn(path, labels, **options):
    """Each label's shape, read back from its SVG path, in which y runs down."""
    shapes = {}
    for outline in draw(matched(path, labels, **options)).outlines:
        rings = [numpy.array(re.findall(r"-?\d+", ring), dtype=int) for ring in outline.path.split("z")[:-1]]
        shapes[outline.label] = shapely.MultiPolygon([[ring.reshape(-1, 2).cumsum(axis=0)] for ring in rings])
    return shapes


def in_metres(rings):
    to_grid = pyproj.Transformer.from_crs(4326, 27700, always_xy=True)
    return [[to_grid.transform(*point) for point in ring] for ring in rings]


def as_geojson(rings, **members):
    return lambda folder: written(folder / "a.geojson", collection(rings, name=CORNERS) | members)


def as_topojson(folder):
    arcs = [[ring[0], *numpy.diff(ring, axis=0).tolist()] for ring in corners(0, 0, 10)]
    areas = [{"type": "Polygon", "arcs": [[number]], "id": name} for number, name in enumerate(CORNERS)]
    nation = [{"type": "Polygon", "arcs": [[0]], "id": "all"}]
    objects = {name: {"type": "GeometryCollection", "geometries": each} for name, each in (("n", nation), ("c", areas))}
    transform = {"scale": [0.1, 0.1], "translate": [10, 50]}
    return written(folder / "a.json", {"type": "Topology", "transform": transform, "objects": objects, "arcs": arcs})


def as_shapefile(folder):
    return shapefile(folder / "a.shp", in_metres(corners(-3, 52)), "EPSG:27700", name=CORNERS)


def as_archive(folder):
    as_shapefile(folder)
    with zipfile.ZipFile(folder / "b.zip", "w") as archive:
        for file in folder.glob("a.*"):
            archive.write(file, f"inner/{file.name}")
    return folder / "b.zip"


def wrapped(rings):
    return [[[(x + 180) % 360 - 180, y] for x, y in ring] for ring in rings]


BRITISH_GRID = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
FILES = {
    "anticlockwise": as_geojson(corners(10, 50)),
    "clockwise": as_geojson([ring[::-1] for ring in corners(10, 50)]),
    "rings left open": as_geojson([ring[:-1] for ring in corners(10, 50)]),
    "a named projection": as_geojson(in_metres(corners(-3, 52)), crs=BRITISH_GRID),
    "metres, with no projection named": as_geojson(in_metres(corners(-3, 52))),
    "an area across the date line": as_geojson(wrapped(corners(179.5, -18))),
    "longitudes past 180": as_geojson(corners(179.5, -18)),
    "TopoJSON with two layers": as_topojson,
    "a projected shapefile": as_shapefile,
    "a zipped shapefile": as_archive,
}


@pytest.mark.parametrize("kind", FILES)
def test_three_neighbours_are_drawn_with_north_up_and_alike_in_size(kind, tmp_path):
    shapes = drawn(FILES[kind](tmp_path), CORNERS)
    corner, east, north = (shapes[name] for name in CORNERS)
    assert east.centroid.x - corner.centroid.x > 20 * abs(east.centroid.y - corner.centroid.y)
    assert corner.centroid.y - north.centroid.y > 20 * abs(north.centroid.x - corner.centroid.x)
    assert [east.area / corner.area, north.area / corner.area] == pytest.approx([1, 1], abs=0.03)
    assert max(corner.distance(east), corner.distance(north)) < 2
    assert corner.area > 0.2 * shapely.union_all([corner, east, north]).envelope.area


def test_a_degree_of_longitude_is_half_as_long_at_sixty_north(tmp_path):
    west, top, east, bottom = drawn(as_geojson(corners(10, 59.5))(tmp_path), CORNERS)["south-west"].bounds
    assert (east - west) / (bottom - top) == pytest.approx(0.5, abs=0.02)


def test_an_area_that_was_cut_at_the_date_line_is_whole_again(tmp_path):
    file = written(tmp_path / "a.json", collection([square(179, -17), square(-180, -17)], name=["Taveuni"] * 2))
    [whole] = drawn(file, ["Taveuni"])["Taveuni"].geoms
    west, top, east, bottom = whole.bounds
    assert (east - west) / (bottom - top) == pytest.approx(2 * 0.96, abs=0.05)


def test_a_map_of_the_world_passes_over_islands_that_have_shrunk_to_nothing(tmp_path):
    content = collection([square(x, 0, 10) for x in (-150, -5, 140)], name=["west", "middle", "east"])
    line = [[20, 20], [21, 21], [22, 22], [20, 20]]
    content["features"][1]["geometry"] = {
        "type": "MultiPolygon",
        "coordinates": [[square(-5, 0, 10)], [square(30, 30, 0)], [line]],
    }
    content["features"][2]["geometry"]["coordinates"].append([])  # an empty hole
    shapes = drawn(written(tmp_path / "a.json", content), ["west", "middle", "east"])
    assert shapes["west"].centroid.x < shapes["middle"].centroid.x < shapes["east"].centroid.x
    assert [len(each.geoms) for each in shapes.values()] == [1, 1, 1]
    assert shapes["middle"].area == pytest.approx(shapes["east"].area, rel=0.01)


def test_far_areas_without_figures_do_not_shrink_the_map(tmp_path):
    file = written(tmp_path / "a.json", collection([*corners(10, 50), square(60, 10)], name=[*CORNERS, "far"]))
    assert set(drawn(file, CORNERS)) == set(CORNERS)
    assert read_atlas(MapSetting("county", file), CORNERS).areas_without_label == ["far"]
    written(file, collection([*corners(10, 0), square(12.4, 0)], name=[*CORNERS, "offshore"]))
    drawing = draw(matched(file, CORNERS))
    assert drawing.width == pytest.approx(drawing.height, rel=0.02)


@pytest.mark.parametrize(
    ("values", "labels", "shapes"),
    [
        (["01001", "01003", "10010"], ["1003", "1001"], [[1], [0]]),
        ([1001, 1003, None], ["01003", "01001"], [[1], [0]]),
        (["Doña Ana", "St. Mary's", "Kent"], ["DONA ANA", "St Marys", "Kent County"], [[0], [1], [2]]),
        (["01", "1", "2"], ["1", "01", "001"], [[1], [0], None]),
        (["1.11", "2.1", "3"], ["11.1", "2.1"], [None, [1]]),
        (["Baltimore County", "Baltimore District", "Kent"], ["Baltimore", "Kent"], [None, [2]]),
    ],
)
def test_labels_find_their_areas_and_never_by_a_guess(values, labels, shapes, tmp_path):
    file = written(tmp_path / "a.json", collection(corners(0, 0), state=["x"] * 3, key=values))
    match = matched(file, labels)
    assert (match.key, [match.shapes.get(label) for label in labels]) == ("key", shapes)


def test_the_user_decides_between_properties_that_match_alike(tmp_path):
    content = collection(corners(0, 0), old=[1, 2, 3], new=[3, 2, 1], NAME=list("abc"), local=list("xyz"))
    file = written(tmp_path / "a.json", content)
    with pytest.raises(UserError, match=r"Both old and new of a\.json.*Name the right one"):
        matched(file, ["1", "2", "3"])
    match = matched(file, ["1", "2", "3"], key="NEW")
    assert match.shapes["1"] == [2]
    assert (area_names(match, None), area_names(match, "local")) == (list("abc"), list("xyz"))
    with pytest.raises(UserError, match=r"The property is neww, which a\.json lacks\. Did you mean new\?"):
        matched(file, ["1"], key="neww")


def test_row_numbers_are_not_taken_for_codes(tmp_path):
    file = written(tmp_path / "a.json", collection(corners(0, 0), OBJECTID=[1, 2, 3]))
    with pytest.raises(UserError, match="Only OBJECTID, which numbers the rows"):
        matched(file, ["1", "2"])
    assert matched(file, ["1", "2"], key="OBJECTID").shapes == {"1": [0], "2": [1]}


def test_areas_that_labels_merge_are_drawn_as_one(tmp_path):
    new_labels = {"south-west": "South", "south-east": "South"}
    shapes = drawn(as_geojson(corners(0, 0))(tmp_path), ["South", "north-west"], new_labels=new_labels)
    [south] = shapes["South"].geoms
    assert south.area / shapes["north-west"].area == pytest.approx(2, abs=0.01)


def test_places_that_share_a_name_are_reported(tmp_path):
    file = written(tmp_path / "a.json", collection(corners(0, 0), name=["Washington", "Kent", "Washington"]))
    assert read_atlas(MapSetting("county", file), ["Washington", "Kent"]).repeated == ["Washington"]


GOOD = json.dumps(collection(corners(0, 0), name=CORNERS))
POINT = {"type": "Feature", "properties": {"name": "south-west"}, "geometry": {"type": "Point", "coordinates": [1, 2]}}
BAD_FILES = [
    ("a.geojson", "", "is no GeoJSON or TopoJSON"),
    ("a.geojson", "<html>Not found</html>", "is no GeoJSON or TopoJSON"),
    ("a.geojson", GOOD[:200], r"is not valid JSON, or was cut short: .*line 1"),
    ("a.geojson", '{"type": "FeatureCollection", "features": []}', "has no areas"),
    ("a.geojson", '{"type": "FeatureCollection", "features": 3}', "has no areas|is damaged"),
    ("a.geojson", '{"type": "Feature", "a": ' + "[" * 500_000, "is damaged"),
    ("a.geojson", json.dumps(POINT), "needs polygons"),
    ("a.geojson", json.dumps(collection(corners(0, 0))), "no properties or ids"),
    ("a.geojson", GOOD.replace("-", " of the "), r"No property .* It has: name \(south of the west\)"),
    ("a.geojson", GOOD.replace("[2, 0]", "[NaN, 0]"), "coordinates that are no numbers"),
    ("a.geojson", json.dumps(collection(corners(0, 0, 0), name=CORNERS)), "have no size|has no areas"),
    ("a.topojson", '{"type": "Topology", "objects": {}}', "has no areas|is damaged"),
    ("a.shp", GOOD, "is no shapefile"),
    ("a.zip", GOOD, "is no archive with a shapefile"),
    ("a.kml", "<kml/>", "is no GeoJSON, TopoJSON or shapefile"),
]


@pytest.mark.parametrize(("name", "content", "said"), BAD_FILES, ids=range(len(BAD_FILES)))
def test_a_bad_file_is_named_with_its_fault(name, content, said, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(UserError, match=said) as raised:
        read_atlas(MapSetting("county", tmp_path / name), CORNERS)
    assert name in str(raised.value)
    assert str(tmp_path) not in str(raised.value)


def test_a_shapefile_or_archive_that_is_incomplete_says_so(tmp_path):
    archive, file = as_archive(tmp_path), tmp_path / "a.shp"
    archive.write_bytes(archive.read_bytes().replace(b"PK\x01\x02", b"PK\x00\x00"))
    with pytest.raises(UserError, match=r"b\.zip is no archive with a shapefile"):
        read_layers(archive)
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(UserError, match=r"a\.shp needs a\.dbf beside it"):
        read_layers(file)
    file.write_bytes(file.read_bytes()[:-60])
    with pytest.raises(UserError, match=r"a\.shp is damaged: it was cut short"):
        read_layers(file)
    with pytest.raises(UserError, match=r"There is no file aa\.shp .* Did you mean a\.shp\?"):
        read_layers(tmp_path / "aa.shp")
