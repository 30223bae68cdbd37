"""Symbols that link to the view which explains them, wherever they appear.

A figure lists them in its `terms`, and a template uses the macro `K` of parts.html.
"""

from markupsafe import Markup

WHY = "why"
K_EXPLAINED = {"K": WHY}


def link_to_why(term: str) -> Markup:
    return Markup('<a class="term" href="?view={0}" data-tab="{0}">{1}</a>').format(WHY, term)
