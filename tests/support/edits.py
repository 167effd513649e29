"""Lists the edits that can be made to a scene, row by row, from the JSON Schema of the tables of properties."""
import copy
import re
from typing import NamedTuple

import jsonschema

NOT_ROWS = {"$schema", "extras"}
MOST_ROWS_OF_A_SMALL_GROUP = 6
MOST_GUESSES = 4
LINK = {"$ref": "#/definitions/shader_term"}


class Site(NamedTuple):
    """One row of one record of a scene, written or not."""
    rows: tuple  # each is "table.key", from the top of the scene down to this row
    path: tuple
    kind: str  # of the object or the part, such as "mesh", "emitter instance" or "spot"
    spec: dict
    value: object  # None if it is not written


def edited(scene, path, value):
    """A copy with the value at `path`, or with none there."""
    if not path:
        return value
    holder = copy.copy(scene)
    key, rest = path[0], path[1:]
    holder[key] = edited(holder[key] if isinstance(holder, list) else holder.get(key, {}), rest, value)
    if holder[key] is None:
        del holder[key]
    return holder


def moved(value, move):
    """With each number of a vector moved, or those of the last item that has any; None if there is no number."""
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return move(value)
    if isinstance(value, list) and value and all(type(item) in (int, float) for item in value):
        return [move(item) for item in value]
    keys = range(len(value)) if isinstance(value, list) else list(value) if isinstance(value, dict) else []
    for key in reversed(keys):
        item = moved(value[key], move)
        if item is not None:
            return edited(value, (key,), item)
    return None


def guesses(site):
    """Other values that the row may take. Some will be refused."""
    spec = site.spec
    types = spec.get("type", [])
    value = spec.get("default") if site.value is None else site.value
    if "enum" in spec:
        found = [word for word in spec["enum"] if str(word) != str(value)]
    elif isinstance(value, bool) or types == "boolean":
        found = [not value]
    else:
        if value is None and ("number" in types or "integer" in types):
            value = 1
        elif value is None and "array" in types:
            value = [0.5 + index / 4 for index in range(spec.get("minItems", 2))]
        whole = [lambda x: x + 1, lambda x: x - 1]
        fractional = [lambda x: x * 0.75 + 0.2, lambda x: x + 1.5, lambda x: x / 2 - 2]
        found = [moved(value, move) for move in (whole if "integer" in types else fractional + whole[:1])]
    return [guess for guess in found if guess not in (None, site.value, spec.get("default"))][:MOST_GUESSES]


class Tables:
    """The tables of a schema by name. That of the top level is "scene"."""

    def __init__(self, schema):
        self.tables = {"scene": schema, **schema["definitions"]}
        self.validator = jsonschema.Draft7Validator(schema)

    def rows_of(self, name):
        """A row that takes a node too is described as its plain value."""
        rows = self.tables[name].get("properties", {}).items()
        skipped = NOT_ROWS | {"node", "output"} if name.endswith("_node") else NOT_ROWS
        return {key: {**spec, **spec["else"]} if spec.get("then") == LINK else spec
                for key, spec in rows if key not in skipped}

    def all_rows(self):
        return {f"{name}.{key}" for name in self.tables for key in self.rows_of(name)}

    def accepts(self, spec, value):
        if isinstance(spec, dict) and spec.keys() == {"properties"} and isinstance(value, dict):
            return all(key not in value or self.accepts(inner, value[key]) for key, inner in spec["properties"].items())
        return next(self.validator.descend(value, spec), None) is None

    def parts_of(self, spec, value, name=None):
        """The schemas that hold for a value, each with the name of its table or None."""
        if not isinstance(spec, dict):
            return
        yield name, spec
        if "$ref" in spec:
            inner = spec["$ref"].split("/")[-1]
            yield from self.parts_of(self.tables[inner], value, inner)
        branches = [*spec.get("allOf", [])]
        branches += [branch for branch in spec.get("anyOf", []) + spec.get("oneOf", []) if self.accepts(branch, value)]
        if "if" in spec:
            branches.append(spec.get("then" if self.accepts(spec["if"], value) else "else"))
        for branch in branches:
            yield from self.parts_of(branch, value)

    def kind_of(self, name, record, outer):
        """An object's kind is the first thing that it holds, with the groups in that. A part's is its type."""
        if name != "object":
            return record.get("type", outer.kind) if "type" in self.rows_of(name) else outer.kind
        key = next((key for key, value in record.items() if key == "asset" or isinstance(value, dict)), "group")
        groups = [inner for inner in record.get(key, {}) if key != "asset" and isinstance(record[key][inner], dict)]
        return " ".join(["node"] * ("/" in outer.path[-1]) + [key] + groups)

    def applies(self, name, record, spec):
        """False for a row whose description says that it is for other types than the record's."""
        found = re.search(r"\. For (\w+) ([\w, ]+)\.", spec.get("description", ""))
        selector = found and self.rows_of(name).get(found[1])
        return not selector or record.get(found[1], selector.get("default")) in [None, *found[2].split(", ")]

    def is_small_group(self, spec):
        names = [name for name, _ in self.parts_of(spec, {}) if name] if spec.get("allOf", [LINK]) != [LINK] else []
        return bool(names) and all(len(self.rows_of(name)) <= MOST_ROWS_OF_A_SMALL_GROUP and
                                   "required" not in self.tables[name] for name in names)

    def sites_in_record(self, name, record, outer):
        kind = self.kind_of(name, record, outer)
        for key, spec in self.rows_of(name).items():
            site = Site((*outer.rows, f"{name}.{key}"), (*outer.path, key), kind, spec, record.get(key))
            if site.value is None and not self.applies(name, record, spec):
                continue
            if site.value is not None or self.is_small_group(spec):
                yield from self.sites_in(site, {} if site.value is None else site.value)
            yield site

    def sites_in(self, outer, value, name=None):
        if not isinstance(value, (dict, list)):
            return
        for table, spec in self.parts_of(outer.spec, value, name):
            if isinstance(value, dict) and table:
                yield from self.sites_in_record(table, value, outer)
            each = spec.get("additionalProperties" if isinstance(value, dict) else "items")
            for key, item in (value.items() if isinstance(value, dict) else enumerate(value)):
                if isinstance(each, dict) and key not in spec.get("properties", {}):
                    yield from self.sites_in(outer._replace(path=(*outer.path, key), spec=each), item)

    def sites(self, scene):
        """Each row of each record, after the rows within it. Small groups count even where they are left out."""
        return list(self.sites_in(Site((), (), "", self.tables["scene"], scene), scene, "scene"))
