"""The lessons. Each is two files in this folder, and adding one touches no other.

`<number>-<name>.toml` has its words. The number is its place in the lecture, and the name its `lesson=`.

    title, summary      for the catalogue, which must not give the answer away
    minutes             how long it takes to teach
    question, options   the prediction, asked on the first step, whose words and figure must not spoil it
    answer, answered    the right option, counted from 1, and the step that gives it, if not the last
    claims              Python comparisons between facts, which the tests evaluate. `near(a, b, share)` is
                        true if a is within that share of b. Every quoted fact must be in a claim.

    [[step]]            links name steps by number, so add new ones at the end
    title               a few words
    set                 a URL query: the view and its settings
    text                up to about 300 characters, or 200 on the first and last steps. **Bold** works.
    caption             one line under the figure, which says what made it
    plot, layers        the name of one of the view's plots, and of the layers to lay over it
    figure              in their place: the name of a function that makes a Plot from a Scene. If the step
                        names a `plot` too, that stands in for links with other settings than the step's.
    highlight, hide     patterns of series names, as for files ("α = 3*"). All but the highlighted are muted.
    labels              { pattern = "words" }, to write beside those series in place of the view's own
    controls            the sliders on show, such as ["alpha"]; none by default
    plays, reveal       whether the plot's animation plays, from the start, and words to add at its end
    game                with view=letter, whether the class plays. Its `plot` then shows the letters as they
    travel facts               { name = "function" }: a number or text, from the Scene at this step's settings

Any words of the lesson can quote a fact: {name} to three digits, {name:2} to two, {name:%} as a percentage.
A fact is computed only when it is needed, so one that is only in the claims may be a slow, independent check.

`<name>.py` has the functions. One that is not there is looked for in ../quantities.py. They take a Scene (see
../scene.py), which gives the model and the view's plots, since a lesson may import no other view.
../marks.py helps to point at a place in a figure.
"""
