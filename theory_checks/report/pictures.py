"""The report's pictures, as inline SVG: tightness plots and the dependency graph."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean

from theory_checks.checker.claim import Verdict
from theory_checks.paper.dependencies import in_proof_order, uses

_BINS_TO_ONE = 20
_BINS = 30
_BAR = 10


def tightness_plot(ratios: Sequence[float]) -> str:
    """A histogram of left side over right side. The end bars take all that lies beyond them."""
    # A ratio of 1 meets the bound, so it falls in the bar that ends there.
    counts = Counter(min(_BINS - 1, max(0, int(r * _BINS_TO_ONE - 1e-3))) for r in ratios)
    heights = {place: max(2, 48 * n / max(counts.values())) for place, n in counts.items()}
    bars = "".join(
        f'<rect class="{"refuted" if place >= _BINS_TO_ONE else "supported"}" x="{place * _BAR}" '
        f'y="{52 - height:.1f}" width="{_BAR - 1}" height="{height:.1f}">'
        f"<title>{counts[place]} cases</title></rect>"
        for place, height in sorted(heights.items())
    )
    labels = "".join(
        f'<text x="{ratio * _BINS_TO_ONE * _BAR:.0f}" y="66">{label}</text>'
        for ratio, label in [(0, "0"), (0.5, "0.5"), (1, "1 (the bound)"), (1.5, "≥ 1.5")]
    )
    return (
        f'<svg class="tightness" role="img" aria-label="Histogram of {len(ratios)} ratios" '
        f'viewBox="-8 0 328 84">{bars}<path d="M0 52.5H{_BINS * _BAR}M{_BINS_TO_ONE * _BAR} 0V56"/>'
        f'{labels}<text x="150" y="81">left side / right side, {len(ratios)} cases</text></svg>'
    )


_WIDTH = 940
_ROW = 74


def dependency_graph(verdicts: Mapping[str, Verdict], anchors: Mapping[str, str]) -> str:
    """Statements in rows, each below all that its proof uses. Unconnected ones are left out."""
    places = _layout()
    edges = "".join(
        _edge(places[used], places[user], verdicts.get(used) is Verdict.REFUTED)
        for user in places
        for used in uses()[user]
    )
    nodes = ""
    for name, (x, y) in places.items():
        half = _node_width(name) / 2
        node = (
            f'<rect class="{verdicts.get(name, "unchecked")}" x="{x - half:.0f}" y="{y - 11:.0f}" '
            f'width="{2 * half:.0f}" height="22" rx="5"/>'
            f'<text x="{x:.0f}" y="{y + 4:.0f}">{name}</text>'
        )
        nodes += f'<a href="#{anchors[name]}">{node}</a>' if name in anchors else node
    height = max((y for _, y in places.values()), default=0) + 20
    return (
        f'<svg class="graph" aria-label="Which statements each proof uses" '
        f'viewBox="0 0 {_WIDTH} {height:.0f}">{edges}{nodes}</svg>'
    )


def _node_width(name: str) -> float:
    return 14 + 6.6 * len(name)


def _layout() -> dict[str, tuple[float, float]]:
    """Each statement stands just above its highest user, and near the middle of its users."""
    order = in_proof_order()
    users = {name: [user for user in order if name in uses()[user]] for name in order}
    height: dict[str, int] = {}
    for name in reversed(order):
        if users[name] or uses()[name]:
            height[name] = max((height[user] + 1 for user in users[name]), default=0)
    top = max(height.values(), default=0)
    places: dict[str, tuple[float, float]] = {}
    for level in range(top + 1):
        row = sorted(
            (name for name in height if height[name] == level),
            key=lambda name: (fmean([places[user][0] for user in users[name]] or [0]), name),
        )
        left = gap = (_WIDTH - sum(map(_node_width, row))) / (len(row) + 1)
        for name in row:
            places[name] = (left + _node_width(name) / 2, 20 + _ROW * (top - level))
            left += _node_width(name) + gap
    return places


def _edge(start: tuple[float, float], end: tuple[float, float], from_erratum: bool) -> str:
    (x0, y0), (x1, y1) = start, end
    bend = (y0 + y1) / 2
    return (
        f'<path class="{"from-erratum" if from_erratum else "edge"}" '
        f'd="M{x0:.0f} {y0 + 11:.0f}C{x0:.0f} {bend:.0f} {x1:.0f} {bend:.0f} '
        f'{x1:.0f} {y1 - 11:.0f}"/>'
    )
