from io import BytesIO

from PIL import Image

from gisdata.figures.document import Bar, write_bars


def test_picture_has_a_palette_that_keeps_white_and_like_colours_exact():
    file = BytesIO()

    write_bars(file, 3, ["a", "b"], [Bar(0, 1, "1", "#faf9f6"), Bar(1, 0.5, "2", "#fbdcd0")])

    picture = Image.open(file)
    commonest = sorted(picture.convert("RGB").getcolors(), reverse=True)[:3]
    assert picture.mode == "P"
    assert [colour for _, colour in commonest] == [(255, 255, 255), (250, 249, 246), (251, 220, 208)]
