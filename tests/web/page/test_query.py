"""The URL."""

from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from navsw.model import Model, ParameterError
from navsw.theory import settled
from navsw.web.page.state import SEED, State, spell_setting
from navsw.web.views import DASHBOARD
from tests.library.strategies import models

QUERIES = DASHBOARD.queries
DEFAULTS = QUERIES.texts(QUERIES.read_strictly(""))


def texts(query):
    return QUERIES.texts(QUERIES.read_strictly(query))


@given(st.sampled_from(list(DEFAULTS)), st.text() | st.text("0123456789.,e^*-+/ ⁶:", max_size=14))
def test_any_text_is_either_read_or_changes_nothing(key, text):
    state, problems = QUERIES.read(urlencode({key: text}))
    read = QUERIES.texts(state)
    assert read == (DEFAULTS if problems else texts(QUERIES.write(read)))


@given(models(), models(), st.sampled_from(list(DASHBOARD.views)), st.integers(0, 10**9))
def test_the_query_holds_the_whole_state(model, pin, view, seed):
    model, pin = (m.replace(alpha=settled(m.alpha)) for m in (model, pin))
    wanted = QUERIES.texts(State(model, view)) | {"pin": spell_setting(pin), "seed": spell_setting(seed)}
    wanted |= {"hide": "d,alpha,q", "present": "1", "steps": "paper"}
    state = QUERIES.read_strictly(QUERIES.write(wanted))
    assert (state.model, state.view, state[SEED], QUERIES.texts(state)) == (model, view, seed, wanted)


@pytest.mark.parametrize("query", ["α=1,5", "%CE%B1=1.5", "Alpha=1.5", "?ALPHA=1.5&utm_source=mail&x"])
def test_keys_are_forgiving_and_unknown_ones_are_ignored(query):
    assert texts(query) == DEFAULTS | {"alpha": "1.5"}


def test_a_bad_value_leaves_the_others_standing():
    state, problems = QUERIES.read("alpha=11&L=500&view=nowhere&q=3")
    assert (state.model, state.view) == (Model(q=3, L=500), "explore")
    assert [problem.parameter for problem in problems] == ["alpha", "view"]


def test_a_q_too_large_for_the_side_names_the_side():
    with pytest.raises(ParameterError, match=r"^At d = 2 and L = 8, q = '1e8' is out of range"):
        QUERIES.read_strictly("L=8&q=1e8")


def test_every_released_key_is_still_read():
    released = "d=1&alpha=0.5&q=2&L=64&epsilon=1&view=routes&axes=linear&collapse=unscaled&pin=1:1:1:100:1"
    released += (
        "&seed=3&source=-4,12&heat=1&race=1&lesson=greedy&step=2&guess=1&hide=d,share&present=1&theme=dark"
    )
    given = dict(pair.split("=") for pair in released.split("&"))
    assert {key: texts(released)[key] for key in given} == given
