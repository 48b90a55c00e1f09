"""How plots are laid out, and how a report shares its plots among processes."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import combinations

import psutil
import pytest
from helpers import ROOT, case
from matplotlib.backends.backend_agg import FigureCanvasAgg

from retro.replay import selection
from retro.replay.verdicts import replay
from retro.support import parallel
from retro.views import export, plots
from retro.views.case_plots import draw_cases
from retro.views.plots.layout import fitted_grid
from retro.views.report import report

LONG = "WIDE_AND_LONG_" * 6
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")


def panel_of_norms(norms, title="title", labels=("run",)):
    replayed = replay(case("broyden1965", "case9"), with_binary64=False)
    recipe = replayed.case.recipes[0]
    trace = [{"event": "step", "nfev": count, "norm": norm} for count, norm in enumerate(norms, 1)]
    result = replace(replayed.results[recipe.name], trace=trace)
    return partial(plots.convergence, title, [(label, recipe, result) for label in labels])


def assert_texts_fit(plot):
    """Every panel's texts are within the plot and clear of each other, and so are the panels."""
    plot.set_dpi(130)
    canvas = FigureCanvasAgg(plot)
    canvas.draw()
    panels = []
    for axes in plot.axes:
        parts = [axes, axes.title, axes.xaxis.label, axes.yaxis.label, axes.get_legend()]
        parts += [axis.offsetText for axis in (axes.xaxis, axes.yaxis) if axis.offsetText.get_text()]
        boxes = [part.get_window_extent(canvas.get_renderer()) for part in parts]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        panels.append(axes.get_tightbbox(canvas.get_renderer()))
    assert all(plot.bbox.contains(*corner) for panel in panels for corner in panel.corners())
    assert not any(a.overlaps(b) for a, b in combinations(panels, 2))


@pytest.mark.parametrize("norms", [[1, 1e-300], [1e308, 1], [1e-320, 0], [0], [2, 3], [1.00001, 1.00002], [30, 0.1]])
def test_any_range_of_norms_fits_and_needs_no_mathtext(norms):
    plot = fitted_grid([panel_of_norms(norms)])
    assert_texts_fit(plot)
    bottom, top = plot.axes[0].get_ylim()
    ticks = plot.axes[0].get_yticklabels(which="both")
    labels = [tick.get_text() for tick in ticks if bottom <= tick.get_position()[1] <= top]
    assert any(labels) and "$" not in "".join(labels)


def test_long_texts_fit_in_a_grid_and_stay_text():
    labels = [f"_$\\frac{{{number}$ {LONG}" for number in range(7)]
    long = panel_of_norms([1, 0], title="WIDE " * 20, labels=labels)
    plot = fitted_grid([long, panel_of_norms([2, 3]), long])
    assert_texts_fit(plot)
    assert len(plot.axes[0].get_legend().get_texts()) == len(labels) + 1


def test_a_path_with_long_names_and_a_factor_on_each_axis_fits(tmp_path):
    (tmp_path / "p.toml").write_text(
        f'format = 1\nequations = ["x{LONG} = 1e9 * g{LONG}"]\nparameter = "g{LONG}"\nstart = [1e15]\n'
        '[[runs]]\nmethod = "asen"\ng = 1000000\ngl = 1000001'
    )
    plot = plots.replay_figure([replay(selection.select([str(tmp_path / "p.toml")])[0].cases[0], "binary64")])
    assert_texts_fit(plot)
    assert plot.axes[0].xaxis.offsetText.get_text() and plot.axes[0].yaxis.offsetText.get_text()


def test_powers_are_labelled_and_the_ticks_between_them_kept():
    wide, narrow = fitted_grid([panel_of_norms([1, 0.001]), panel_of_norms([0.02, 0.04])]).axes
    assert {"10⁰", "10⁻³"} <= {label.get_text() for label in wide.get_yticklabels()}
    assert wide.lines[-1].get_ydata()[2:5] == pytest.approx([0.002, 0.003, 0.004])
    assert "3 × 10⁻²" in [label.get_text() for label in narrow.get_yticklabels(minor=True)]


def test_a_report_has_figures_unless_its_plots_are_drawn_ahead():
    sources = selection.select(["case1", "case5", "case9"], "broyden1965")
    replays = [replay(each) for each in sources[0].cases]
    counts = []
    drawings = draw_cases(sources, replays, None, lambda done, total: counts.append((done, total)))
    sections = report(sources, replays)
    assert counts == [(1, 2), (2, 2)] and sum(bool(section.figure) for section in sections) == 2
    assert export.html_page("", sections) == export.html_page("", report(sources, replays, drawings))


def test_one_case_starts_no_workers_on_any_number_of_machines(retro_cli, monkeypatch):
    monkeypatch.setattr(parallel, "Pool", None)
    monkeypatch.setattr("retro.replay.batch.FEW_CASES", 1)
    outcome = retro_cli("compare", "case9", "--machine", "kdf9,icl1900", "--html", "r.html", "--jobs", "2")
    assert (outcome.status, outcome.err) == (0, "wrote r.html\n")


@pytest.mark.slow
def test_jobs_change_no_byte_of_the_page(retro_cli, tmp_path, monkeypatch):
    monkeypatch.setattr("retro.replay.batch.FEW_CASES", 1)
    for jobs in "12":
        assert retro_cli("compare", "case2", "case9", "test55", "--html", f"{jobs}.html", "--jobs", jobs).status == 0
    assert (tmp_path / "1.html").read_bytes() == (tmp_path / "2.html").read_bytes()


@contextmanager
def drawing_on_a_terminal(page):
    """Start a report. Once it draws, yield the process and a function that reads all that it has shown."""
    screen, terminal = os.openpty()
    shown = bytearray()

    def read(until=None):
        with suppress(OSError):  # which is how Linux says that the terminal has closed
            while not (until and until in shown) and (more := os.read(screen, 4096)):
                shown.extend(more)
        return shown.decode(errors="replace")

    with subprocess.Popen(
        [sys.executable, "-m", "retro.compare", "broyden1965", "sen1972", "--html", page, "--jobs", "2"],
        cwd=ROOT,
        env=os.environ | {"TERM": "xterm"},
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        assert "replaying" in read(until=b"drawing")
        yield process, read
    os.close(screen)


@posix_only
@pytest.mark.slow
def test_ctrl_c_while_drawing_gives_one_line_and_no_file(tmp_path):
    with drawing_on_a_terminal(tmp_path / "r.html") as (process, read):
        os.killpg(process.pid, signal.SIGINT)
        shown = read()
    assert process.returncode == 130 and shown.endswith("retro: interrupted\r\n") and "Traceback" not in shown
    assert not list(tmp_path.iterdir())


@posix_only
@pytest.mark.slow
def test_a_worker_killed_while_drawing_gives_one_line_and_no_file(tmp_path):
    with drawing_on_a_terminal(tmp_path / "r.html") as (process, read):
        children = psutil.Process(process.pid).children()
        next(child for child in children if "spawn_main" in " ".join(child.cmdline())).kill()
        shown = read()
    assert process.returncode == 1 and shown.endswith("for want of memory\r\n") and "Traceback" not in shown
    assert not list(tmp_path.iterdir())
