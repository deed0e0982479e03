"""How input is refused, and the sizes past which it is."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from simstudy.engine.errors import UserError, unknown

MOST_TESTS = 10_000_000
MOST_SITES = 100_000_000  # of one image or lattice, tested or not
MOST_CELLS = 50_000_000  # of one table
MOST_TABLE_BYTES = 1_000_000_000  # once unpacked
MOST_HELD_VALUES = 500_000_000  # of matrices or masks, which are in memory together


class InputError(UserError, ValueError):
    """A file or an option that cannot be used."""

    def __init__(self, file: Path | str, cause: str, place: str = "") -> None:
        super().__init__(": ".join(filter(None, [str(file), place, cause])))
        self._parts = (file, cause, place)

    def __reduce__(self) -> tuple[type, tuple]:
        return InputError, self._parts


def check_size(file: Path | str, size: int, limit: int, unit: str) -> None:
    """Refuse `size` past `limit`."""
    if size > limit:
        raise InputError(file, f"too large: {size:,} {unit}, and the limit is {limit:,}")


def check_choice(option: str, value: object, valid: Collection[str]) -> None:
    """Refuse an option that is set to none of the `valid` values."""
    if value is not None and value not in valid:
        raise InputError(option, unknown("value", value, valid))


@contextmanager
def reading(path: Path, form: str) -> Iterator[None]:
    """Turn a library's failure to read `path` into one message."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except PermissionError:
        raise InputError(path, "no permission to read it") from None
    except Exception as error:  # parsers raise all kinds of errors on a damaged file
        detail = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(path, f"cannot be read as {form}: {detail}") from None


def first_few(items: Iterable[object], most: int = 6) -> str:
    """List the first few items, quoted so that odd characters show."""
    first = list(islice(items, most + 1))
    return ", ".join([quote(item) for item in first[:most]] + ["..."] * (len(first) > most))


def quote(value: object) -> str:
    """Quote a user's text, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 50 else text[:47] + "...")


def count(number: int, noun: str) -> str:
    """Return '1 row' or '2,000 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def dimensions(shape: Iterable[int]) -> str:
    """Return '53 x 63 x 46'."""
    return " x ".join(map(str, shape))
