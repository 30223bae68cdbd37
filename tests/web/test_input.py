"""Numbers as people type them, the URL, and a host's settings."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from navsw.model import ALPHA, SIDE, Model, ParameterError, shortcut_range
from navsw.theory import settled
from navsw.web.numerals import read_number
from navsw.web.settings import Settings
from navsw.web.state import HIDEABLE, VIEW_NAMES, State, read, read_strictly
from tests.library.strategies import models

Q = shortcut_range(2, 1024)
MILLIONS = [
    "1e6",
    "1E6",
    "1e+6",
    "1e 6",
    "10^6",
    "10**6",
    "10⁶",
    "1 × 10⁶",
    "1 000 000",
    "1\u202f000\u202f000",
]
MILLIONS += ["1,000,000", "1.000.000", "1_000_000", "1'000'000", "1000000.0", "１０００００００e-1"]


@pytest.mark.parametrize("text", MILLIONS)
def test_every_way_to_write_a_million(text):
    assert read_number(text, SIDE) == 10**6


@pytest.mark.parametrize("text", ["0,5", " 0.5 ", ".5", ",5", "+0.5", "5e-1", "1/2", "2^-1", "2⁻¹", "0,500"])
def test_every_way_to_write_a_half(text):
    assert read_number(text, Q) == 0.5


def test_large_sides_keep_every_digit():
    assert read_number("2^20", SIDE) == 2**20
    assert read_number("2^99", SIDE) == 2**99
    assert read_number("1e30", SIDE) == 10**30


def test_a_comma_before_three_digits_is_ambiguous_only_where_both_readings_fit():
    assert read_number("1,000", SIDE) == 1000
    assert read_number("1,250", ALPHA) == 1.25
    with pytest.raises(ParameterError, match=r"q = '1,000' is ambiguous \(write 1 or 1000\).*from 0 to"):
        read_number("1,000", Q)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *[
            (text, "cannot be read")
            for text in ("", "nan", "inf", "10^10^10", "1e99999", "1/0", "0x10", "<b>")
        ],
        *[(text, "is out of range") for text in ("7", "-100", "1e31", "9^9999")],
        ("100.5", "is not whole"),
        ("9" * 100, "is too long"),
    ],
)
def test_a_refusal_names_the_parameter_the_cause_and_the_range(text, reason):
    with pytest.raises(ParameterError, match=f"^L = .* {reason}: L must be a whole number from 8 to 10³⁰"):
        read_number(text, SIDE)


@given(st.sampled_from(list(State().texts())), st.text() | st.text("0123456789.,e^*-+/ ⁶:", max_size=14))
def test_any_text_is_either_read_or_changes_nothing(key, text):
    state, problems = read(f"{key}={text.replace('&', '')}")
    assert state == (State() if problems else read_strictly(state.query()))


@given(models(), st.none() | models(), st.sampled_from(VIEW_NAMES), st.booleans(), st.integers(0, 10**9))
def test_the_query_holds_the_whole_state(model, pin, view, flag, seed):
    model, pin = (m and m.replace(alpha=settled(m.alpha)) for m in (model, pin))
    state = State(model, view, pin=pin, seed=seed, source=(-3, 4), heat=flag, hide=HIDEABLE[:3], present=flag)
    assert read_strictly(state.query()) == state


@pytest.mark.parametrize("query", ["α=1,5", "%CE%B1=1.5", "Alpha=1.5", "?ALPHA=1.5&utm_source=mail&x"])
def test_keys_are_forgiving_and_unknown_ones_are_ignored(query):
    assert read_strictly(query) == State(Model(alpha=1.5))


def test_a_bad_value_leaves_the_others_standing():
    state, problems = read("alpha=11&L=500&view=nowhere", State(Model(alpha=1, q=3)))
    assert state == State(Model(alpha=1, q=3, L=500))
    assert [problem.parameter for problem in problems] == ["alpha", "view"]


def test_a_side_too_small_for_q_is_refused_with_the_way_out():
    base = State(Model(q=1e8))
    state, (problem,) = read("L=8", base)
    assert state == base
    assert "Lower q first" in str(problem)


def test_a_lesson_step_sets_the_controls_unless_the_link_holds_them():
    planned = read_strictly("lesson=special&step=2&theme=dark")
    assert (planned.model, planned.theme) == (Model(2, 0, 1, 10**9), "dark")
    moved = replace(planned, model=Model(q=5))
    assert read_strictly(moved.query()) == moved


def test_settings_come_from_the_environment():
    given = {"NAVSW_PREFIX": "physics/navsw/", "NAVSW_JOB_SLOTS": "4", "REDIS_URL": " "}
    assert Settings.from_environment(given) == Settings(prefix="/physics/navsw", job_slots=4)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("NAVSW_JOB_SLOTS", "0"),
        ("REDIS_URL", "http://:secret@cache"),
        ("NAVSW_FRAME_ANCESTORS", "a; script-src *"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(name, text):
    with pytest.raises(ParameterError, match=f"^{name}") as refusal:
        Settings.from_environment({name: text})
    assert "secret" not in str(refusal.value)
