"""A file or pasted text that is JSON → UTF-8 that is safe to parse."""

import codecs
import re

from stresscube.intake import limits
from stresscube.intake.decoding import Text, decode
from stresscube.intake.json_limits import check_json

_OBJECT = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{")


def open_json(content: bytes | str, encoding: str | None) -> Text:
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), None
    limits.check_size(len(content), limits.MAX_TABLE_BYTES)
    text = decode(content, encoding)
    check_json(text.utf8)
    return text._replace(utf8=text.utf8.removeprefix(codecs.BOM_UTF8))


def is_json_object(content: bytes | str) -> bool:
    return bool(_OBJECT.match(content.encode(errors="replace") if isinstance(content, str) else content))
