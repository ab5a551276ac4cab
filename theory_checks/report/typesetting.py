"""LaTeX as MathML, which a browser draws without a font file or a script."""

import re

from latex2mathml.converter import convert

from theory_checks.report.markup import Markup, join, scrolling, tag


def formula(latex: str) -> Markup:
    """A displayed formula."""
    return scrolling(_mathml(latex, "block"), "formula")


def paragraphs(text: str) -> Markup:
    """Prose with LaTeX between dollar signs, as `Cause` describes it."""
    return join(
        formula(block[2:-2]) if block.startswith("$$") else tag("p", inline(block))
        for block in map(str.strip, text.split("\n\n"))
    )


def inline(text: str) -> Markup:
    pieces = re.split(r"\$([^$]+)\$", text.replace("\n", " "))
    return join(_mathml(p, "inline") if place % 2 else p for place, p in enumerate(pieces))


def _mathml(latex: str, display: str) -> Markup:
    # HTML needs no namespace, and without it the page names no address at all.
    return Markup(re.sub(r' xmlns="[^"]*"', "", convert(latex, display=display)))
