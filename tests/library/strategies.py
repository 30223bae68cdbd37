from hypothesis import strategies as st

from navsw import Model


@st.composite
def models(draw):
    """Models from the whole range, with the corners drawn often."""
    d = draw(st.integers(1, 4))
    hairs = [edge + hair for edge in (d, d + 1) for hair in (-1e-9, 0, 1e-9)]
    L = draw(st.sampled_from([8, 10**30]) | st.floats(1, 30).map(lambda power: min(int(10**power), 10**30)))
    q = draw(st.sampled_from([0, 1e123]) | st.floats(-8, 8).map(lambda power: 10**power))
    return Model(
        d=d,
        alpha=draw(st.sampled_from([0, 10, *hairs]) | st.floats(0, 10)),
        q=min(q, float(1000 * L**d)),
        L=L,
        epsilon=draw(st.sampled_from([0.5, 1e-3, 10]) | st.floats(1e-3, 10)),
    )
