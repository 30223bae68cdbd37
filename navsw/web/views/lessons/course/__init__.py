"""The lecture. Each lesson is `<place>-<name>.toml`, in the format of docs/lessons.md, and `<name>.py`.

Unlike a teacher's own, these may name functions of that module: a fact, or as `figure` one that makes a Plot.
Each takes a Scene (../scene.py), which gives the model and the view's plots, since a lesson may import no
other view. Where a step has both a `figure` and a `plot`, the plot stands in for links with other settings.
Links name steps by number, so add new ones at the end. tests/web/views/test_claims.py checks what they say.
"""
