"""From the bytes of a table to its text."""

import gzip
import io
import re
import unicodedata
from pathlib import Path

from simstudy.analysis._errors import MOST_TABLE_BYTES, InputError, check_size, quote, reading
from simstudy.analysis._journal import Journal
from simstudy.engine.encodings import marked_encoding

# Decoding with "surrogateescape" leaves each byte that is not UTF-8 as one of these characters.
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_WESTERN = re.compile("[À-ÿŠšŽžŒœµ°±²³§·€£©®–—‘’“”…\xa0]{1,2}")
_PACKED = (b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf")


def read_bytes(path: Path) -> bytes:
    """Return a file's content, unpacked if it is gzipped."""
    if path.is_dir():
        raise InputError(path, "this is a folder; a table is needed")
    check_size(path, path.stat().st_size, MOST_TABLE_BYTES, "bytes")
    with reading(path, "a table"):
        data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        with reading(path, "gzip"):
            data = _unpack(path, data)
    if data.startswith(_PACKED):
        raise InputError(path, "of packed files only gzip is read; unpack this one first")
    return data


def _unpack(path: Path, packed: bytes) -> bytes:
    # The last four bytes state the size, unless the file is cut short or was packed in pieces.
    stated = int.from_bytes(packed[-4:], "little")
    if stated > MOST_TABLE_BYTES:
        raise InputError(
            path,
            f"cut short, or too large: it states {stated:,} bytes once unpacked, and the limit "
            f"is {MOST_TABLE_BYTES:,}",
        )
    unpacked = io.BytesIO()
    with gzip.open(io.BytesIO(packed)) as stream:
        while piece := stream.read(1 << 24):
            unpacked.write(piece)
            check_size(path, unpacked.tell(), MOST_TABLE_BYTES, "bytes or more once unpacked")
    return unpacked.getvalue()


def decode(path: Path, data: bytes, encoding: str | None, journal: Journal) -> str:
    """Return the text, with Unix line ends. A byte-order mark overrules `encoding`."""
    marked = marked_encoding(data)
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError("--encoding", f"unknown encoding {quote(encoding)}") from None
    except UnicodeDecodeError as error:
        place = f"line {data.count(10, 0, error.start) + 1}"
        if marked not in (None, "utf-8") or (encoding and not marked):
            raise InputError(path, f"not valid {marked or encoding} text", place) from None
        text = _as_western(path, data, place, journal)
    text = unicodedata.normalize(
        "NFC", text.removeprefix("\ufeff").replace("\0", "").rstrip("\x1a")
    )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _as_western(path: Path, data: bytes, place: str, journal: Journal) -> str:
    """Read bytes that are not UTF-8 as Windows-1252, if they are lone accents and signs."""
    if re.search(rb"[\x01-\x08\x0e-\x19]", data[:4096]):
        raise InputError(path, "not a table; CSV, TSV, xlsx and Parquet are read")

    def western(stray: re.Match[str]) -> str:
        letters = stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
        if not _WESTERN.fullmatch(letters):
            raise InputError(
                path,
                "the text is not UTF-8, and the file does not say which code page it is in; save "
                f"it as UTF-8, or name the encoding, as in --encoding {_likely_encoding(data)}",
                place,
            )
        return letters

    text = _STRAY_BYTES.sub(western, data.decode(errors="surrogateescape"))
    journal.warnings.append(
        f"{path.name} is not UTF-8 ({place}) and was read as Windows-1252. If names look wrong, "
        "give --encoding."
    )
    return text


def _likely_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "cp949", "gbk", "big5"]
    best = from_bytes(data[:1_000_000], cp_isolation=pages).best()
    return best.encoding if best else "cp1251"
