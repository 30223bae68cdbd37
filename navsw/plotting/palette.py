"""The colours behind the names that plots use, for figures that are drawn without the page."""

import re

COLOURS = {
    "paper": "#ffffff",
    "ink": "#1c1f24",
    "muted": "#565c66",
    "axis": "#6b7078",
    "continuum": "#0072b2",
    "theory": "#1c1f24",
    "baseline": "#858a92",
    "lattice": "#c85200",
    "simulation": "#00875f",
    "fixed": "#3b4a8c",
    "scaled": "#a66f00",
    "equal": "#b3538a",
    "shortest": "#8a4bbf",
    "offered": "#8d929a",
    "rule": "#d9d8d2",
    "shade": "#eeede8",
    "accent": "#00639b",
    "regime-1": "#6a3d9a",
    "regime-2": "#0072b2",
    "regime-3": "#00805a",
    "regime-4": "#a66f00",
    "regime-5": "#b0304a",
}
"""The page's light theme, as in assets/theme.css."""

COLOUR_NAME = re.compile(r"var\(--([\w-]+)\)")
"""A colour as a plot writes it. The group is its key in `COLOURS`."""
