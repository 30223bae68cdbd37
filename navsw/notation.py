"""Numbers as a physicist writes them."""

import math
import re
from decimal import Decimal

from navsw.language import ngettext

_PLAIN, _RAISED = "0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISE, _LOWER = str.maketrans(_PLAIN, _RAISED), str.maketrans(_RAISED, _PLAIN)


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISE)


def _scientific(mantissa: str, exponent: int) -> str:
    return power_of_ten(exponent) if mantissa == "1" else f"{mantissa} × {power_of_ten(exponent)}"


def rounded(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, with a real exponent where it helps: 289, 0.0412, 2.4 × 10⁵."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) < 4:
        text = f"{float(f'{mantissa}e{exponent}'):g}"
    else:
        text = _scientific(f"{float(mantissa):g}", int(exponent))
    return text.replace("-", "−")


def rounded_exp(logarithm: float, digits: int = 3) -> str:
    """As `rounded`, from a natural logarithm, of a number that may be beyond the range of a float."""
    if abs(logarithm) < 700:
        return rounded(math.exp(logarithm), digits)
    power = logarithm / math.log(10)
    if abs(power) > 1e9:  # the mantissa is lost in the rounding of the exponent
        return f"10^({rounded(power, digits)})"
    mantissa, carry = f"{10 ** (power % 1):.{digits - 1}e}".split("e")
    return _scientific(f"{float(mantissa):g}", math.floor(power) + int(carry))


def steps(mean: float, digits: int = 3) -> str:
    """A number of steps, in the singular where it rounds to one."""
    number = rounded(mean, digits)
    count = int(number) if number.isdecimal() else 2  # any fraction takes a plural
    return ngettext("{n} step", "{n} steps", count, n=number)


def with_error(value: float, error: float) -> str:
    """To the second digit of its error: 57.1 ± 1.3."""
    if not (value and error > 0):
        return rounded(value, 5)
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
    return f"{rounded(value, min(max(digits, 1), 6))} ± {rounded(error, 2)}"


def exact(value: float) -> str:
    """With every digit that the value has: 1024, 0.25, 10⁶, 2.5 × 10⁻⁴."""
    _, digits, shift = Decimal(repr(value)).as_tuple()
    significant = "".join(map(str, digits)).rstrip("0")
    if not significant:
        return "0"
    exponent = len(digits) + int(shift) - 1
    if exponent < -3 or (exponent >= 4 and exponent - len(significant) >= 3):
        mantissa = f"{significant[0]}.{significant[1:]}".rstrip(".")
        return _scientific(("-" if value < 0 else "") + mantissa, exponent)
    return f"{Decimal(repr(value)):f}".removesuffix(".0")


def transliterate(text: str, symbols: dict[str, str]) -> str:
    """With superscripts written as ^{…}, and then each of `symbols` replaced."""
    text = re.sub(f"[{_RAISED}]+", lambda run: f"^{{{run[0].translate(_LOWER)}}}", text)
    for symbol, replacement in symbols.items():
        text = text.replace(symbol, replacement)
    return text
