from itertools import combinations

import numpy as np
import pytest

from orsched.charts import style

# Linear RGB as seen with full colour blindness of each kind (Machado, Oliveira and Fernandes, 2009).
VISION = {
    "typical": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def xyz(colour, vision="typical"):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    return TO_XYZ @ np.clip(VISION[vision] @ linear, 0, 1)


def lab(colour, vision):
    x, y, z = np.cbrt(xyz(colour, vision) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def contrast(one, two):
    dark, light = sorted(xyz(colour)[1] + 0.05 for colour in (one, two))
    return light / dark


@pytest.mark.parametrize("vision", VISION)
def test_fills_stay_apart_for_colour_blind_readers(vision):
    colours = [lab(colour, vision) for colour in (*style.FILLS, style.NO_GROUP, style.OVERTIME)]
    assert min(np.linalg.norm(one - two) for one, two in combinations(colours, 2)) > 10


def test_labels_and_marks_have_contrast_on_their_fills_and_on_both_pages():
    assert all(contrast(style.ON_FILL, fill) >= 4.5 for fill in (*style.FILLS, *style.RAMP, style.NO_GROUP))
    assert contrast(style.ON_OVERTIME, style.OVERTIME) >= 4.5
    for page in ("#FFFFFF", "#0E1117"):
        assert all(contrast(ink, page) >= 4 for ink in (style.OVERTIME_TEXT, style.ACCENT, style.SELECTED))
