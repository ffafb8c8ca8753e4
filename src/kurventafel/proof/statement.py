"""The proof in words, for the legend and the title block."""

from collections.abc import Mapping

from ..chart.model import ChartSpec
from ..common.language import join_series, translatable, translate
from ..units.rounding import format_number, format_significant
from .report import Proof


def in_brief(chart: ChartSpec, proof: Proof) -> str:
    if proof.approximations:
        return translate(
            "Approximate, to about {error} %", error=_percent(max(b for _, b in proof.approximations.values()))
        )
    return translate("Approximate, to {miss:g} mm" if chart.approximate else "True to {miss:g} mm", miss=proof.miss)


def in_words(chart: ChartSpec, proof: Proof, typeset: bool = True) -> list[str]:
    """With `typeset`, variables appear as their symbols; otherwise by name."""
    names = {name: f"${chart.variables[name].symbol}$" if typeset else name for name in proof.errors}

    def sentence(words: str, figures: Mapping[str, tuple[float, float]]) -> str:
        usual = (translate("{name} by {error} %", name=names[n], error=_percent(a)) for n, (a, _) in figures.items())
        most = (translate("{error} %", error=_percent(b)) for _, b in figures.values())
        return translate(words, usual=join_series(usual), most=join_series(most))

    if proof.approximations:
        # A miss along a shallow line may be centimetres and mean little, so say what it does to the answer.
        words = translatable(
            "This form approximates the equations. That alone typically changes {usual}. "
            "Nine times in ten it is less than {most}."
        )
        lines = [sentence(words, proof.approximations)]
    else:
        words = translatable(
            "In {count} checks of this drawing, a straightedge misses its point by at most {miss:g} mm"
            if proof.kind == "alignment"
            else "In {count} checks of this drawing, a reading misses its line by at most {miss:g} mm"
        )
        lines = [translate(words, count=format_number(proof.readings, 0), miss=proof.miss) + "."]
    if proof.errors:
        words = translatable("A careful reading typically misses {usual}. Nine times in ten it is less than {most}.")
        lines.append(sentence(words, {name: (e.median, e.ninth_decile) for name, e in proof.errors.items()}))
    for label, low, high in proof.comparisons:
        lines.append(translate("{label}: {low} to {high} %.", label=label, low=_signed(low), high=_signed(high)))
    for fit in chart.deviations:
        rms, largest = (f"{format_significant(size, 2)} {fit.unit}".strip() for size in (fit.rms, fit.largest))
        words = translatable("{label}: the points deviate by {rms} (root mean square), at most {largest}.")
        lines.append(translate(words, label=fit.label, rms=rms, largest=largest))
    return [chart.form, *lines] if chart.form else lines


def _signed(percent: float) -> str:
    return ("+" if percent > 0 else "") + format_number(percent, 1)


def _percent(percent: float) -> str:
    return format_significant(percent, 2)
