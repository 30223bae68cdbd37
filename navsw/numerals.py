"""Numbers as people type them: 0,5 and .5, 1e6 and 10⁶, 2^20, 1 000 000 and 1,000,000."""

import re
import unicodedata
from decimal import Decimal, DecimalException, localcontext
from functools import lru_cache
from typing import Any

from navsw.model import ParameterError, Range

_LONGEST = 80
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_DIGITS = r"[0-9.,][0-9.,_' ]*?"
# A plus sign in a URL arrives as a space, so 1e+6 can look like "1e 6".
_SCIENTIFIC = re.compile(rf"(?P<factor>{_DIGITS})(?: ?e ?(?P<power>[+-]?[0-9]{{1,4}}))?")
_POWER = re.compile(
    rf"(?:(?P<factor>{_DIGITS}) ?[x×*·] ?)?(?P<base>[0-9]+) ?(?:\^|\*\*) ?"
    r"[({]?(?P<power>[+-]?[0-9]{1,4}(?:[.,][0-9]+)?)[)}]?"
)
_FRACTION = re.compile(r"([0-9]+) ?/ ?([0-9]+)")
_UNGROUPED = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,_' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")


def _digit_readings(digits: str, whole: bool) -> list[Decimal]:
    """Every number the digits could mean: one separator before three digits may be decimal or grouping."""
    as_decimal = [Decimal(digits.replace(",", "."))] if _UNGROUPED.fullmatch(digits) else []
    grouped = _GROUPED.fullmatch(digits)
    if not grouped:
        return as_decimal
    as_grouped = [Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")]
    if as_decimal and grouped[2] == "." and not whole:
        return as_decimal
    if grouped[2] == "," and whole:
        return as_grouped
    return as_decimal + as_grouped


def _readings(text: str, whole: bool) -> list[Decimal]:
    if match := _FRACTION.fullmatch(text):
        return [Decimal(match[1]) / Decimal(match[2])]
    if match := _SCIENTIFIC.fullmatch(text):
        multiplier = Decimal(10) ** int(match["power"] or 0)
    elif match := _POWER.fullmatch(text):
        multiplier = Decimal(match["base"]) ** Decimal(match["power"].replace(",", "."))
    else:
        return []
    factors = _digit_readings(match["factor"] or "1", whole and not match["power"])
    return [factor * multiplier for factor in factors]


@lru_cache(maxsize=1024)  # a slider has only so many positions
def read_number(text: str, allowed: Range) -> Any:
    """The one value in range that `text` means. Anything else is refused, quoting the text as typed."""
    typed = text.strip()
    if len(typed) > _LONGEST:
        raise allowed.refusal(typed, "is too long")
    plain = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", typed)).lower()
    plain = " ".join(plain.replace("−", "-").replace("’", "'").split())
    sign = -1 if plain.startswith("-") else 1
    with localcontext(prec=2 * _LONGEST):
        try:
            unsigned = plain[1:] if plain.startswith(("+", "-")) else plain
            readings = [sign * reading for reading in _readings(unsigned, allowed.whole)]
        except DecimalException:
            readings = []
    if not readings:
        raise allowed.refusal(typed, "cannot be read")
    values = []
    for reading in readings:
        try:
            values.append(allowed.check(reading))
        except ParameterError:
            continue
    if len(values) > 1:
        raise allowed.refusal(typed, f"is ambiguous (write {spell(values[0])} or {spell(values[1])})")
    if not values:
        inside = any(allowed.low <= reading <= allowed.high for reading in readings)
        raise allowed.refusal(typed, "is not whole" if inside and allowed.whole else "is out of range")
    return values[0]


@lru_cache(maxsize=1024, typed=True)
def spell(value: float) -> str:
    """The short ASCII text that reads back as exactly this value: 1024, 0.25, 1e6, 2.5e-7."""
    with localcontext(prec=_LONGEST):
        number = Decimal(repr(value)).normalize()
    plain, scientific = f"{number:f}", f"{number:e}".replace("e+", "e")
    return plain if len(plain) <= max(len(scientific), 6) else scientific
