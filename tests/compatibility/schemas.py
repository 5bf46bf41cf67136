"""The differences between two JSON Schemas that would break a program written against the older.

Whatever could be sent must still be accepted, and mean the same. Whatever is received must still be there,
with no new type. It may gain fields, values of an enumeration and tagged variants, and its bounds may move.
"""

import math

from tests.compatibility.answers import losses

_PROSE = {"title", "description", "examples", "deprecated", "discriminator", "$defs"}
_PARTS = ("items", "additionalProperties", "propertyNames", "contentSchema")
_LIMITS = {
    "minimum": (1, "exclusiveMinimum"),
    "maximum": (-1, "exclusiveMaximum"),
    **{f"min{size}": (1, None) for size in ("Length", "Items", "Properties")},
    **{f"max{size}": (-1, None) for size in ("Length", "Items", "Properties")},
}
_UNDERSTOOD = {
    *("type", "const", "default", "properties", "required", "prefixItems"),
    *("exclusiveMinimum", "exclusiveMaximum", *_PROSE, *_PARTS, *_LIMITS),
}
_RESTRICTIONS = {"format", "pattern", "multipleOf", "uniqueItems"}
_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}
_ANYTHING = {}


def _without(schema, keyword):
    return {key: value for key, value in schema.items() if key != keyword}


def resolved(node, document):
    while "$ref" in node:
        target = document
        for step in node["$ref"].split("/")[1:]:
            target = target[step]
        node = target | _without(node, "$ref")
    return node


def _alternatives(schema, document):
    """Schemas of one type or one value each, however the choice is written."""
    if isinstance(schema, bool):
        return [_ANYTHING] * schema
    schema = resolved(schema, document)
    for keyword, narrowed in (("anyOf", None), ("oneOf", None), ("enum", "const"), ("type", "type")):
        if isinstance(choices := schema.get(keyword), list):
            rest = _without(schema, keyword)
            parts = (rest | ({narrowed: choice} if narrowed else choice) for choice in choices)
            return [each for part in parts for each in _alternatives(part, document)]
    return [schema | {"type": _TYPES.get(type(schema["const"]))} if "const" in schema else schema]


def _tags(schema):
    fields = schema.get("properties", {}).items()
    return {name: field["const"] for name, field in fields if "const" in field}


def _other_variant(one, other):
    return any(_tags(other).get(name, tag) != tag for name, tag in _tags(one).items())


def _covers(wide, narrow):
    kind = narrow.get("type")
    return (
        wide.get("type") in (None, kind, "number" if kind == "integer" else kind)
        and ("const" not in wide or ("const" in narrow and narrow["const"] == wide["const"]))
        and not _other_variant(wide, narrow)
    )


def _name(schema):
    return (
        repr(schema["const"]) if "const" in schema else str(_tags(schema) or schema.get("type", "anything"))
    )


def _tightness(schema, keyword):
    sign, exclusive = _LIMITS[keyword]
    stated = [(sign * schema[key], key == exclusive) for key in (keyword, exclusive) if key in schema]
    return max(stated, default=(0 if sign == 1 and not exclusive else -math.inf, False))


class Comparison:
    """`sent` says whether values go from the program to us. Each fault starts with its path."""

    def __init__(self, old_document, new_document, sent):
        self._old, self._new, self._sent = old_document, new_document, sent
        self._known = {}

    def faults(self, old, new):
        key = id(old), id(new)
        if key not in self._known:
            # A schema that holds itself is taken to be sound there. Keeping both keeps their ids theirs.
            self._known[key] = [], old, new
            olds, news = _alternatives(old, self._old), _alternatives(new, self._new)
            found = self._accepted(olds, news) if self._sent else self._expected(olds, news)
            self._known[key] = list(dict.fromkeys(found)), old, new
        return self._known[key][0]

    def _nearest(self, pairs, otherwise):
        return min((list(self._within(*pair)) for pair in pairs), key=len, default=[otherwise])

    def _accepted(self, olds, news):
        for old in olds:
            pairs = [(old, new) for new in news if _covers(new, old)]
            yield from self._nearest(pairs, f": no longer accepts {_name(old)}")

    def _expected(self, olds, news):
        for new in news:
            pairs = [(old, new) for old in olds if _covers(old, new)]
            like = [old for old in olds if old.get("type") == new.get("type")]
            added = ("const" in new and like) or any(_other_variant(old, new) for old in like)
            if pairs or not added:
                yield from self._nearest(pairs, f": may now be {_name(new)}")
        for old in olds:
            # A renamed value or variant would otherwise pass for a new one.
            named = old.get("type") != "null" and ("const" in old or _tags(old))
            if named and not any(_covers(new, old) for new in news):
                yield f": is never {_name(old)} now"

    def _within(self, old, new):
        yield from self._fields(old, new)
        for keyword in _PARTS:
            before, after = old.get(keyword, _ANYTHING), new.get(keyword, _ANYTHING)
            if before is not after and (self._sent or before is not False):
                yield from (f"[{keyword}]{fault}" for fault in self.faults(before, after))
        places = old.get("prefixItems", []), new.get("prefixItems", [])
        if len(places[0]) != len(places[1]):
            yield ": has another number of places"
        for index, pair in enumerate(zip(*places, strict=False)):
            yield from (f"[{index}]{fault}" for fault in self.faults(*pair))
        if self._sent:
            yield from (
                f": has a tighter {key}" for key in _LIMITS if _tightness(new, key) > _tightness(old, key)
            )
            if "default" in old:
                yield from losses(old["default"], new.get("default"), ": its default")
        # A keyword that is not understood here must stay as it is.
        for keyword in sorted({*old, *new} - _UNDERSTOOD):
            harmless = keyword in _RESTRICTIONS and keyword not in (new if self._sent else old)
            if old.get(keyword) != new.get(keyword) and not harmless:
                yield f": its {keyword} was {old.get(keyword)!r}, and is {new.get(keyword)!r}"

    def _fields(self, old, new):
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            if name in fields:
                yield from (f".{name}{fault}" for fault in self.faults(field, fields[name]))
            else:
                yield f".{name}: is gone"
        before, after = set(old.get("required", [])), set(new.get("required", []))
        if self._sent:
            yield from (f".{name}: is now required" for name in sorted(after - before))
        else:
            yield from (f".{name}: may now be missing" for name in sorted((before - after) & set(fields)))
