"""The studies of a listing: the machine that its printout points to, and its output with the noise marked."""

from ..studies.listing_digits import ListingDigits
from ..studies.listing_fingerprint import ListingFingerprint
from ..support.text import counted, joined
from .document import MarkedLine, Section, Table

LUCKY = 0.05  # the share of random replays above which a match is no evidence


def machine_named(found: ListingFingerprint) -> str:
    """The conclusion, in sentences."""
    fingerprint, best = found.fingerprint, found.best
    total, scores = len(fingerprint.figures), fingerprint.scores
    missed = found.figure_count - found.equal_counts[best[0]]
    if not total:
        rest = f", and none gives the other {missed:,}" if missed else ""
        same = counted(found.equal_counts[best[0]], "figure")
        return f"No machine can be named: every arithmetic gives the same {same}{rest}."
    score = f"{scores[best[0]]:,} of the {counted(total, 'figure')} that tell the arithmetics apart"
    others = [scores[name] for name in scores if name not in best]
    sentences = [f"{joined(best)} {'gives' if len(best) == 1 else 'each give'} {score}"]
    sentences[0] += f", and the next best gives {others[0]:,}." if others else "."
    if missed:
        sentences.append(f"Of all {found.figure_count:,} figures, {missed:,} still differ.")
    lucky = round(fingerprint.joint_chance * len(fingerprint.by_chance))
    sentences.append(f"{lucky} of {len(fingerprint.by_chance)} runs that round at random do as well.")
    if missed > scores[best[0]] - max(others, default=0) and missed * 2 > scores[best[0]]:
        opening = f"No machine here explains this printout; the nearest is {joined(best)}."
    elif fingerprint.joint_chance > LUCKY:
        opening = f"The printout fits {joined(best)} best, but that may be chance."
    elif len(best) > 1:
        opening = f"The printout fits {joined(best)}, and cannot tell them apart."
    else:
        opening = f"The printout points to {best[0]}."
    return " ".join([opening, *sentences])


def listing_fingerprint_section(found: ListingFingerprint) -> Section:
    fingerprint = found.fingerprint
    rows = [
        [
            str(fingerprint.rank(name)),
            name + (" (failed)" if name in found.failures else ""),
            f"{fingerprint.scores[name]:,} of {len(fingerprint.figures):,}",
            f"{found.equal_counts[name]:,} of {found.figure_count:,}",
        ]
        for name in fingerprint.matches
    ]
    untried = []
    if found.untried:
        untried = [f"Only DOUBLE PRECISION matters here, and that is not modelled on {joined(found.untried)}."]
    return Section(
        title=f"Which arithmetic printed {found.printout}?",
        text=[machine_named(found)],
        table=Table(["rank", "arithmetic", "figures that tell", "all figures"], rows, align="rlrr"),
        notes=[f"retro compare with --machine {fingerprint.machine} shows the figures.", *untried],
    )


def listing_fingerprint_json(found: ListingFingerprint) -> dict[str, object]:
    """It has the keys of a paper's fingerprint. Its pieces are the figures that tell the arithmetics apart."""
    fingerprint = found.fingerprint
    ranking = [
        {"machine": name, "equal": equal, "total": found.figure_count, "rank": fingerprint.rank(name)}
        for name, equal in found.equal_counts.items()
    ]
    return {
        "source": fingerprint.source,
        "machines": ranking,
        "best": found.best,
        "telling": fingerprint.telling,
        "pieces": fingerprint.scores,
        "total_pieces": len(fingerprint.figures),
        "chances": fingerprint.chances,
        "joint_chance": fingerprint.joint_chance,
        "conclusion": machine_named(found),
        "doubles": list(fingerprint.doubles),
        "failures": found.failures,
        "untried": found.untried,
    }


def output_with_noise(found: ListingDigits) -> list[MarkedLine]:
    marks: dict[int, list[range]] = {}
    for figure, digits in found.digits.items():
        if digits.rounding_digits:
            first, last = figure.index_of_digit(digits.method_digits), figure.index_of_digit(figure.digit_count - 1)
            marks.setdefault(figure.line, []).append(range(figure.start + first, figure.start + last + 1))
    texts = found.writing.texts[: -1 if found.writing.text.endswith("\n") else None]
    return [MarkedLine("", text.rstrip(), marks.get(number, ())) for number, text in enumerate(texts)]


def noise_section(found: ListingDigits) -> Section:
    figures = list(found.digits.values())
    noisy = [figure for figure in figures if figure.rounding_digits]
    wholly = sum(not figure.method_digits for figure in noisy)
    text = [
        f"Of {counted(len(figures), 'figure')} on {found.machine}, rounding noise takes the last digits of "
        f"{len(noisy) - wholly:,} and the whole of {wholly:,}. A digit is noise, and is marked ~, "
        f"if it does not survive {found.members} runs on {figures[0].machine} and three at greater precisions."
    ]
    if unpaired := sum(bool(figure.missing) for figure in figures):
        text.append(
            f"Some of those runs do not write {unpaired:,} of the figures at all, which therefore count as noise."
        )
    if found.failed_members:
        text.append(f"{found.failed_members} of them failed.")
    if failure := found.writing.outcome.failure:
        text.append(f"The run on {found.machine} failed: {failure}.")
    return Section("", [" ".join(text)])
