"""Reads scene files, which may hold comments and trailing commas, as plain JSON."""
import json
import re

STRING = r'("(?:\\.|[^"\\])*")'


def read_scene(text):
    for extra in (r"//[^\n]*|/\*.*?\*/", r",(?=\s*[\]}])"):
        text = re.sub(f"{STRING}|{extra}", lambda match: match[1] or "", text, flags=re.S)
    return json.loads(text)
