#!/usr/bin/python3
"""Writes the references in docs/scene-format.md and docs/shader-nodes.md from the program's JSON Schema.

Run it after changing a row of the table of properties: tests/docs/reference.py build/tweenray
"""
import json
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs/scene-format.md"
MARK = "by tests/docs/reference.py. -->\n"
NODE_PAGE = PAGE.with_name("shader-nodes.md")
LINK = {"$ref": "#/definitions/shader_term"}
MOST_REPEATED_WORDS = 8
TYPE_WORDS = {"array": "list", "boolean": "true or false", "integer": "whole number", "string": "text"}


def reference_in(schema):
    """The name of the table that a key's value, or each of its items, follows."""
    found = re.search(r'#/definitions/(\w+)', json.dumps(schema))
    return found[1] if found and found[1] not in ("turn", "shader_term") else None


def bounds_of(schema):
    low, high = schema.get("minimum", schema.get("exclusiveMinimum")), schema.get("maximum")
    start = f"above {low:,}" if "exclusiveMinimum" in schema else f"{low:,}" if low is not None else None
    if start and high is not None:
        if low == high:
            return f", only {high:,}"
        return f" within ±{high:,}" if low == -high else f", {start} to {high:,}"
    return f", {'' if 'exclusiveMinimum' in schema else 'from '}{start}" if start else ""


def value_of(schema):
    if schema.get("then") == LINK:
        return value_of(schema["else"]) + ", or a node"
    if LINK in (*schema.get("allOf", ()), schema.get("additionalProperties")):
        return "a node" if "allOf" in schema else "names to nodes"
    table = reference_in(schema)
    if table:
        holder = {"array": "list of ", "object": "names to "}.get(schema.get("type"), "")
        return f"{holder}[{table}](#{table})"
    if "enum" in schema:
        return ", ".join(f"`{word}`" for word in schema["enum"] if isinstance(word, str))
    if "anyOf" in schema:
        return " or ".join(dict.fromkeys(map(value_of, schema["anyOf"])))
    if "#([" in schema.get("pattern", ""):
        return "colour" + bounds_of(schema)
    if "turn" in json.dumps(schema.get("then")):
        return "rotation"
    types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    is_vector = "items" in schema and "maxItems" in schema
    words = {**TYPE_WORDS, "array": f"{schema['maxItems']} numbers"} if is_vector else TYPE_WORDS
    return " or ".join(words.get(name, name) for name in types) + bounds_of(schema)


def value_or_link(name, key, schema, long_lists):
    """A long list of words is spelled out where it first stands, and linked to after that."""
    words = tuple(schema.get("enum", ()))
    if len(words) > MOST_REPEATED_WORDS:
        first_name, first_key = long_lists.setdefault(words, (name, key))
        if (first_name, first_key) != (name, key):
            return f"the same words as `{first_key}` in [{first_name}](#{first_name})"
    return value_of(schema)


def row_of(key, schema, value, is_required):
    meaning, _, default = schema["description"].partition(" Default: ")
    if "default" in schema:
        default = f"`{json.dumps(schema['default'])}`"
    keyed = "yes" if " Can be keyed." in meaning else ""
    cells = [f"`{key}`", value, "required" if is_required else default.rstrip("."), keyed,
             meaning.replace(" Can be keyed.", "")]
    return "| " + " | ".join(cells) + " |"


def sections(name, table, definitions, done, long_lists):
    """A table, and then those that it leads to."""
    done.add(name)
    keys = {key: schema for key, schema in table["properties"].items() if key not in ("$schema", "extras")}
    yield f"\n### {name}\n"
    if "description" in table:
        yield table["description"] + "\n"
    yield "| key | value | default | keyed | meaning |\n| --- | --- | --- | --- | --- |"
    for key, schema in keys.items():
        yield row_of(key, schema, value_or_link(name, key, schema, long_lists), key in table.get("required", []))
    for inner in filter(None, map(reference_in, keys.values())):
        if inner not in done:
            yield from sections(inner, definitions[inner], definitions, done, long_lists)


def current_page(program):
    schema = json.loads(subprocess.run([program, "schema"], check=True, capture_output=True).stdout)
    introduction = PAGE.read_text().split(MARK)[0] + MARK
    return introduction + "\n".join(sections("scene", schema, schema["definitions"], set(), {})) + "\n"


def node_section(name, table):
    keys = {key: schema for key, schema in table["properties"].items() if key not in ("$schema", "extras", "node")}
    outputs = ", ".join(f"`{output}`" for output in keys.pop("output")["enum"])
    yield f"\n### {name}\n\n{table['description']}. It gives {outputs}."
    if keys:
        yield "\n| key | value | default | keyed | meaning |\n| --- | --- | --- | --- | --- |"
    for key, schema in keys.items():
        yield row_of(key, schema, value_of(schema), key in table.get("required", []))


def current_node_page(program):
    definitions = json.loads(subprocess.run([program, "schema"], check=True, capture_output=True).stdout)["definitions"]
    lines = [line for name, table in definitions.items() if name.endswith("_node")
             for line in node_section(name.removesuffix("_node"), table)]
    lines += sections("stop", definitions["stop"], definitions, set(), {})
    return NODE_PAGE.read_text().split(MARK)[0] + MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(sys.argv[1]))
    NODE_PAGE.write_text(current_node_page(sys.argv[1]))
