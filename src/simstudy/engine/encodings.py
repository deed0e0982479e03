"""The encodings that the bytes of a text prove."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, if any. UTF-8 keeps its mark as text."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # UTF-16 without a mark shows in the zero half of each digit and separator.
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) == 0:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) == 0:
        return "utf-16-be"
    return None
