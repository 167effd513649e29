"""SVG drawings, by the areas and colours that the specification gives them."""
import gzip

import numpy

from support.check import assert_near
from support.program import to_linear

PI = numpy.pi
SIDE = 32
RING = "M0 0h8v8H0zM2 2h4v4H2z"
# Each is drawn over a blue page of 10 by 10, with the area that it paints red.
AREAS = [
    (f'<path d="{RING}"/>', 64),
    (f'<path fill-rule="evenodd" d="{RING}"/>', 48),
    ('<path d="M0 0h8v8H0zM2 2v4h4V2z"/>', 48),
    ('<polygon points="0,0 8,8 8,0 0,8"/>', 32),
    ('<path d="m1 5a4 4 0 108 0z"/>', 8 * PI),
    ('<path d="M5 1A4 4 0 1 0 9 5H5z"/>', 12 * PI),
    ('<path d="M1 5a.5.25 0 0 1 8 0"/>', 4 * PI),
    ('<path d="M0 5Q2.5-1 5 5T10 5"/>', 20),
    ('<path d="M0 5C0 1 5 1 5 5s5 4 5 0"/>', 24),
    ('<rect x="1" y="1" width="80%" height="4.5pt" rx="3"/>', 12 + 9 * PI),
    ('<g transform="translate(5,5)rotate(30) skewX(20)"><ellipse rx="3" ry="1" transform="scale(-1 2)"/></g>', 6 * PI),
    ('<circle r="4" transform="matrix(1 0 0 1 10 5)"/>', 8 * PI),
    ('<rect width="9" height="9"/><circle cx="4" cy="4" r="3" fill="blue"/>', 81 - 9 * PI),
    ('<rect x="2" y="2" width="6" height="6" fill="none" stroke="red" stroke-width="2"/>', 48),
    ('<path d="M2 2H8V8" fill="none" stroke="#f00" stroke-width="4" stroke-linecap="round" stroke-linejoin="round"/>',
     44 + 5 * PI),
    ('<path d="M0 5H10" stroke="rgb(100%,0,0)" stroke-width="4" stroke-dasharray="3 1" stroke-dashoffset="2"/>', 28),
    ('<clipPath id="c"><circle r="6"/></clipPath><g clip-path="url(#c)"><rect width="9" height="9"/></g>', 9 * PI),
    ('<mask id="m"><rect width="8" height="8" fill="#fff"/><rect width="4" height="4" fill="#000"/></mask>'
     '<rect width="9" height="9" mask="url(#m)"/>', 48),
    ('<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1"/></symbol>'
     '<use href="#s" x="7" width="4" height="4"/>', 12),
    ('<style>#a{fill:red} g>.b{fill:lime} .c{display:none}</style>'
     '<rect id="a" class="b" fill="lime" width="5" height="5"/><rect class="x c" width="9" height="9"/>'
     '<rect class="b" style="fill:hsl(0,100%,50%)" x="5" width="2" height="2"/>', 29),
]

ILLUSTRATOR = """<?xml version="1.0" encoding="iso-8859-1"?>
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns_ai "urn:ai"><!ENTITY st0 "fill:#FF0000;">]>
<svg xmlns:i="&ns_ai;" x="0px" y="0px" viewBox="0 0 10 10" xml:space="preserve"><!-- \xe9 -->
<style type="text/css"><![CDATA[ .st1{fill:#0000FF;} ]]></style><switch>
<foreignObject requiredExtensions="&ns_ai;"><i:pgfRef/></foreignObject>
<g i:extraneous="self"><rect class="st1" width="10" height="10"/><rect style="&st0;" width="10" height="5"/></g>
</switch><i:pgf>AAAA</i:pgf></svg>"""
INKSCAPE = """<svg:svg width="210mm" height="297mm" viewBox="0 0 210 297"><sodipodi:namedview/><svg:metadata><rdf:RDF/>
</svg:metadata><svg:g inkscape:groupmode="layer" style="display:none"><svg:rect width="99" height="99"/></svg:g>
<svg:g transform="translate(40,-20)"><svg:path style="fill:#0000ff;fill-opacity:1;stroke:none"
d="m 0,50 10,0 0,10 -10,0 z"/>
<svg:path style="fill:#ff0000" d="m 0,50 h 10 v 5 H 0 Z"/><svg:rect x="-90" width="9" height="99"/></svg:g></svg:svg>"""
FIGMA = """<svg width="10" height="10" viewBox="0 0 10 10" fill="none"><g clip-path="url(#clip0_1_2)">
<rect width="30" height="30" fill="#0000FF"/>
<path fill-rule="evenodd" clip-rule="evenodd" d="M0 0H10V5H0V0Z" fill="#FF0000"/>
</g><defs><clipPath id="clip0_1_2"><rect width="10" height="10" fill="white"/></clipPath></defs></svg>"""


def page(body):
    return f'<svg viewBox="0 0 10 10"><rect width="10" height="10" fill="blue"/><g fill="red">{body}</g></svg>'


def pictures_of(tweenray, files, **mesh):
    """Side by side in one render, each filling its square, in linear light."""
    objects = {"eye": {"camera": {"type": "orthographic", "size": 1}, "translation": [(len(files) - 1) / 2, 0, 5]}}
    for index, content in enumerate(files):
        objects[str(index)] = {"mesh": {"svg": tweenray.write(f"{index}.svg", content).name, "fills": True, **mesh},
                               "material": "plain", "translation": [index, 0, 0]}
    render = {"width": SIDE * len(files), "height": SIDE, "samples": 4, "filter": "box"}
    scene = {"objects": objects, "materials": {"plain": {"unlit": True, "base_color": 1}}, "render": render}
    return numpy.split(to_linear(tweenray.picture(scene, "--strict")[..., :3]), len(files), axis=1)


def test_each_shape_covers_its_area(tweenray):
    pictures = pictures_of(tweenray, [page(body) for body, _ in AREAS])
    assert_near([100 * picture[..., 0].mean() for picture in pictures], [area for _, area in AREAS], 0.5)
    assert_near([picture[..., 0] + picture[..., 2] for picture in pictures], 1, 0.02)


def test_what_editors_save_is_read_upright_and_without_a_warning(tweenray):
    files = [ILLUSTRATOR.encode("latin-1"), INKSCAPE, FIGMA, FIGMA.encode("utf-16"), gzip.compress(FIGMA.encode())]
    pictures = numpy.array(pictures_of(tweenray, files, depth=0.1))
    assert_near(pictures[:, :SIDE // 2], [1, 0, 0], 0.01)
    assert_near(pictures[:, SIDE // 2:], [0, 0, 1], 0.01)


def test_gradients_run_in_display_values_and_an_objects_material_replaces_the_fills(tweenray):
    stops = """<linearGradient id="s"><stop stop-color="black"/><stop offset="100%" style="stop-color:white"/>
               </linearGradient>"""
    files = [page(f'{stops}<{kind} id="g" href="#s" {keys}/><rect width="10" height="10" fill="url(#g)"/>')
             for kind, keys in [("linearGradient", 'gradientTransform="rotate(90)"'),
                                ("radialGradient", 'gradientUnits="userSpaceOnUse" cx="0" cy="0" r="20"')]]
    y, x = (numpy.mgrid[:SIDE, :SIDE] + 0.5) / SIDE
    assert_near([picture[..., 1] for picture in pictures_of(tweenray, files)],
                to_linear(numpy.array([y, numpy.hypot(x, y) / 2])), 0.02)
    assert_near(pictures_of(tweenray, [FIGMA], fills=None), 1, 0.01)


def test_what_is_skipped_gets_a_warning_with_its_line_and_no_other_file_is_read(tweenray):
    tweenray.write("other.svg", '<rect id="a" width="9" height="9"/>')
    skipped = {"<text>": "<text>a</text>", "<image>": '<image href="other.svg"/>', "<use>": '<use href="other.svg#a"/>',
               "entity": "&other;", "filter": '<g filter="url(#f)"/>', "fault": '<path d="M0 0 1"/>',
               "opaque": '<rect opacity=".1" width="9" height="9"/>',
               "pattern": '<pattern id="p"/><rect fill="url(#p)" width="9" height="9"/>'}
    tweenray.write("it.svg", '<!DOCTYPE svg [<!ENTITY other SYSTEM "other.svg">]><svg><rect width="4" height="1"/>\n' +
                   "\n".join(skipped.values()) + "</svg>")
    scene = {"objects": {"it": {"mesh": {"svg": "it.svg", "size": 8}}}}
    warnings = tweenray.run("validate", scene).stderr.splitlines()
    for line, words in enumerate(skipped, 2):
        assert any(f"it.svg:{line}:" in warning and words in warning for warning in warnings), words
    assert_near(numpy.ptp(tweenray.evaluate(scene, 1, "--vertices")["it"]["vertices"], axis=0), [8, 2, 0])


def test_a_damaged_empty_or_boundless_file_is_an_error(tweenray):
    doubling = "".join(f'<g id="a{i}"><use href="#a{i + 1}"/><use href="#a{i + 1}"/></g>' for i in range(40))
    laughs = "".join(f'<!ENTITY a{i} "{f"&a{i + 1};" * 9}">' for i in range(12)) + f'<!ENTITY a12 "{"a" * 999}">'
    faults = [("damaged", "<svg><g></svg>"), ("starts with <html>", "<html/>"), ("shows no", "<svg/>"),
              ("uses itself", '<svg><g id="a"><use href="#a"/></g></svg>'), ("nested 200", "<svg>" + "<g>" * 300),
              ("too many times", f"<svg>{doubling}<g id='a40'/></svg>"),
              ("amplification", f"<!DOCTYPE svg [{laughs}]><svg>&a0;</svg>"),
              ("too large", '<svg><rect width="1e15" height="1" transform="scale(1e15) scale(1e15)"/></svg>')]
    scene = {"objects": {str(index): {"mesh": {"svg": tweenray.write(f"{index}.svg", text).name}}
                         for index, (_, text) in enumerate(faults)}}
    lines = tweenray.run("validate", scene, expect=2).stderr.splitlines()
    for index, (words, _) in enumerate(faults):
        assert words in lines[index]
