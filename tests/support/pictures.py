"""Pictures for comparisons, and the published metrics written out plainly, with no tiles or separation."""
import io
import json
import struct
import zlib

import numpy
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image, PngImagePlugin

from support.program import to_linear

COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the number of channels
PIXELS_PER_DEGREE = 3840 * numpy.pi / 180
XYZ_FROM_RGB = numpy.array(
    [[0.412387, 0.357591, 0.180451], [0.212637, 0.715183, 0.072180], [0.019331, 0.119197, 0.950373]]
)
WHITE = XYZ_FROM_RGB.sum(axis=1)


def png_bytes(values, depth=8):
    """Grey, grey and alpha, RGB or RGBA, from whole numbers as [row, column, channel]."""
    height, width, channels = values.shape
    rows = b"".join(b"\0" + row.astype(">u2" if depth == 16 else "u1").tobytes() for row in values)
    header = struct.pack(">IIBBBBB", width, height, depth, COLOR_TYPES[channels], 0, 0, 0)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows, 1), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )


def landscape(width=130, height=120):
    """8-bit RGB with ramps, waves and a sharp-edged patch."""
    y, x = numpy.mgrid[:height, :width]
    values = numpy.stack(
        [40 + 170 * x / width, 128 + 70 * numpy.sin(x / 9 + y / 5), 220 - 170 * y / height], 2
    )
    values[height // 4:height // 2, width // 3:width // 2] = (230, 60, 40)
    return values.round().astype(int)


def compare(tweenray, expected, actual, *flags, expect=0):
    """The JSON of one pair. Each picture is a file's name, or whole numbers of 8 bits."""
    paths = [
        picture if isinstance(picture, str) else tweenray.write(name, png_bytes(picture))
        for name, picture in (("expected.png", expected), ("actual.png", actual))
    ]
    report = json.loads(tweenray.run("compare", *paths, "--json", *flags, expect=expect).stdout)
    return report["cases"][0]["frames"][0]


def correlate(plane, kernel, pad=True):
    padded = numpy.pad(plane, len(kernel) // 2, mode="edge") if pad else plane
    return numpy.einsum("yxij,ij->yx", sliding_window_view(padded, kernel.shape), kernel)


def offsets(radius):
    return numpy.mgrid[-radius:radius + 1, -radius:radius + 1]


def ssim(first, second):
    """Equation 13 of Wang et al. 2004, as the mean over channels."""
    window = numpy.exp(-(offsets(5) ** 2).sum(axis=0) / (2 * 1.5**2))
    scores = []
    for a, b in zip(first.transpose(2, 0, 1), second.transpose(2, 0, 1)):
        ma, mb, aa, bb, ab = (
            correlate(plane, window / window.sum(), False) for plane in (a, b, a * a, b * b, a * b)
        )
        scores.append(
            (2 * ma * mb + 0.01**2)
            * (2 * (ab - ma * mb) + 0.03**2)
            / ((ma**2 + mb**2 + 0.01**2) * (aa - ma**2 + bb - mb**2 + 0.03**2))
        )
    return numpy.mean(scores)


def hunt_lab(linear):
    xyz = linear @ XYZ_FROM_RGB.T / WHITE
    x, y, z = numpy.moveaxis(
        numpy.where(xyz > (6 / 29) ** 3, numpy.cbrt(xyz), xyz * 29**2 / 108 + 4 / 29), -1, 0
    )
    lightness = 116 * y - 16
    return numpy.stack([lightness, lightness * 5 * (x - y), lightness * 2 * (y - z)], -1)


def hyab(first, second):
    step = hunt_lab(first) - hunt_lab(second)
    return abs(step[..., 0]) + numpy.hypot(step[..., 1], step[..., 2])


def as_seen(xyz):
    squared_degrees = (offsets(10) ** 2).sum(axis=0) / PIXELS_PER_DEGREE**2
    x, y, z = numpy.moveaxis(xyz, -1, 0)
    planes = []
    for plane, terms in ((y, [(1, 0.0047)]), (x - y, [(1, 0.0053)]), (y - z, [(34.1, 0.04), (13.5, 0.025)])):
        kernel = sum(
            a * (numpy.pi / b) ** 0.5 * numpy.exp(-numpy.pi**2 * squared_degrees / b) for a, b in terms
        )
        planes.append(correlate(plane, kernel / kernel.sum()))
    blurred = numpy.stack([planes[0] + planes[1], planes[0], planes[0] - planes[2]], -1)
    return (blurred * WHITE @ numpy.linalg.inv(XYZ_FROM_RGB).T).clip(0, 1)


def features(luminance):
    y, x = offsets(9) / (0.082 / 2 * PIXELS_PER_DEGREE)
    strengths = []
    for shape in (-x, x**2 - 1):
        kernel = shape * numpy.exp(-(x**2 + y**2) / 2)
        kernel /= numpy.where(kernel > 0, kernel[kernel > 0].sum(), -kernel[kernel < 0].sum())
        strengths.append(numpy.hypot(correlate(luminance, kernel), correlate(luminance, kernel.T)))
    return numpy.array(strengths)


def flip(first, second):
    """The mean error of Andersson et al. 2020, for sRGB from 0 to 1."""
    first, second = (to_linear(picture) @ XYZ_FROM_RGB.T / WHITE for picture in (first, second))
    share = (hyab(as_seen(first), as_seen(second)) / hyab(*numpy.eye(3)[1:])) ** 0.7
    color = numpy.interp(share, [0, 0.4, 1], [0, 0.95, 1])
    feature = (abs(features(first[..., 1]) - features(second[..., 1])).max(axis=0) / 2**0.5) ** 0.5
    return (color ** (1 - feature)).mean()


def png_with_notes(pixels, notes):
    """`notes` maps the keys of text chunks to their texts."""
    chunks, file = PngImagePlugin.PngInfo(), io.BytesIO()
    for key, text in notes.items():
        chunks.add_itxt(key, text)
    Image.fromarray(pixels).save(file, "PNG", pnginfo=chunks)
    return file.getvalue()
