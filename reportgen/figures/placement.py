"""Where arrows and labels go, so that they keep clear of each other and of the curves."""

import numpy as np

from reportgen.figures.clearance import Clearance, in_window
from reportgen.figures.field import Array, Curve, Position

_ARROW = np.array([0.55, -0.45 + 0.32j, -0.25, -0.45 - 0.32j])
_LENGTH_PER_ARROW = 0.8
_MARKER_RADIUS = 0.026


def arrowheads(curves: list[Curve], size: float, taken: list[Position]) -> list[Array]:
    """Polygons along the curves, away from the places in `taken`, to which theirs are added."""
    heads = []
    for curve in curves:
        points = curve @ np.array([1, 1j])
        steps = np.diff(points)
        usable = in_window(curve[:-1], inset=0.02) & (steps != 0)
        points, steps = points[:-1][usable], steps[usable]
        arc = np.cumsum(np.abs(steps))
        if len(arc) == 0 or arc[-1] < 3 * size:
            continue
        count = int(np.ceil(arc[-1] / _LENGTH_PER_ARROW))
        for ideal in (np.arange(count) + 0.5) * arc[-1] / count:
            room = np.abs(points[:, None] - [complex(*each) for each in taken]).min(axis=1, initial=0.09)
            best = np.argmax(room - 0.1 * np.abs(arc - ideal))
            if room[best] > 1.2 * size:
                head = points[best] + size * _ARROW * steps[best] / abs(steps[best])
                heads.append(np.column_stack([head.real, head.imag]))
                taken.append((points[best].real, points[best].imag))
    return heads


def label_centres(anchors: list[Position], sizes: list[Position], ink: Clearance) -> list[Position]:
    """For labels of the given widths and heights, the emptiest places beside their anchors."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False) + np.pi / 4
    gaps = np.repeat(_MARKER_RADIUS + np.array([0, 0.02, 0.05, 0.1]), len(angles))
    headings = np.tile(np.column_stack([np.cos(angles), np.sin(angles)]), (4, 1))
    probes = np.stack(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2), axis=-1).reshape(-1, 2)
    boxes = [(np.array(anchor), np.full(2, 0.7 * _MARKER_RADIUS)) for anchor in anchors]
    centres = []
    for anchor, size in zip(anchors, sizes, strict=True):
        half = np.array(size) / 2
        places = anchor + headings * gaps[:, None] + np.clip(1.5 * headings, -1, 1) * half
        covered = np.mean(ink.at_each(places[:, None] + probes * half) < 0.012, axis=1)
        outside = np.any(np.abs(places - 0.5) + half > 0.495, axis=1)
        collisions = sum(np.all(np.abs(places - at) < half + extent, axis=1) for at, extent in boxes)
        distances = np.linalg.norm(places[:, None] - anchors, axis=2)
        misleading = np.sum(distances < 1.8 * np.linalg.norm(places - anchor, axis=1)[:, None], axis=1) > 1
        best = places[np.argmin(2 * covered + 8 * gaps + misleading + 5 * outside + 10 * collisions)]
        centres.append((best[0], best[1]))
        if half.any():
            boxes.append((best, half))
    return centres
