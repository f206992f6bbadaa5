"""One self-contained web page of a score, with the signal at each mistake."""

import base64
import io
from html import escape
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_common.files import write_atomically
from emg_common.progress import progress
from emg_driver.front_end import ENVELOPE_PER_UV, FRAME_RATE_HZ, Conditioned, FrontEnd
from emg_driver.recordings import ReadOptions, open_recording
from emgchair.evaluation import summary
from emgchair.evaluation.scoring import Score
from emgchair.evaluation.tally import Outcome

_MOST_PLOTS = 100
_AROUND_S = 5.0
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse } img { max-width: 100% } figure { margin: 1.5em 0 }
th, td { padding: .25em .8em; text-align: right; border-bottom: 1px solid #ccc }
th:first-child { text-align: left } figcaption { overflow-wrap: anywhere }
"""


def write_report(
    path: Path, score: Score, profile: Profile, options: ReadOptions, title: str
) -> None:
    confusion = summary.confusion_rows(score)
    confusion[0] = [summary.COMMAND_WORDS.get(cell, cell) for cell in confusion[0]]
    moments = [
        (mistake, t_s)
        for mistake in score.mistakes
        for t_s in [t_s for t_s, _ in mistake.wrong or mistake.commands[1:]] or [0.0]
    ]
    figures = [
        _figure(mistake, t_s, profile, options)
        for mistake, t_s in progress(moments[:_MOST_PLOTS], "plotting mistakes")
    ]
    if len(moments) > _MOST_PLOTS:
        figures.append(f"<p>{len(moments) - _MOST_PLOTS} more mistakes are not plotted.</p>")
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>',
        f"<style>{_STYLE}</style><h1>How well the gestures are heard</h1><p>{escape(title)}</p>",
        "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in summary.headlines(score)) + "</ul>",
        "<h2>What each kind of clip gave</h2>",
        _table(confusion),
        "<h2>Delays</h2>",
        _table(summary.delay_rows(score)) or "<p>No gesture was heard.</p>",
        "<h2>Mistakes</h2>",
        "<p>A gesture shows as a rise in muscle activity, and a wink also as a slow swing on that "
        "side. A dashed line marks a command.</p>"
        if figures
        else "<p>There were none.</p>",
        *figures,
    ]
    write_atomically(path, "\n".join(parts).encode(errors="replace"))


def _table(rows: list[list[str]]) -> str:
    if not rows:
        return ""
    heading = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in rows[0])
    body = "".join(
        f'<tr><th scope="row">{escape(first)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in others)
        + "</tr>"
        for first, *others in rows[1:]
    )
    return f"<table><tr>{heading}</tr>{body}</table>"


def _frames_near(name: str, t_s: float, options: ReadOptions) -> list[Conditioned]:
    recording = open_recording(name, options)
    front_end = FrontEnd(recording.rate_hz, recording.channels)
    return [
        front_end.push(block)
        for block in recording.blocks()
        if block.first_index / block.rate_hz - _AROUND_S <= t_s
        and t_s <= block.end_index / block.rate_hz + 2 * _AROUND_S
    ]


def _figure(mistake: Outcome, t_s: float, profile: Profile, options: ReadOptions) -> str:
    figure = Figure(figsize=(9, 3.6))
    figure.subplots_adjust(left=0.09, right=0.84, bottom=0.13, top=0.92, hspace=0.1)
    muscle, slow = figure.subplots(2, sharex=True)
    for frames in _frames_near(mistake.name, t_s, options_for(profile, options)):
        times_s = (frames.first_index + np.arange(len(frames))) / FRAME_RATE_HZ
        near = abs(times_s - t_s) <= _AROUND_S
        for n, column in enumerate(profile.features.columns(frames.channels)):
            style = {"color": f"C{n}", "linewidth": 0.9}
            muscle.plot(times_s[near], frames.envelope[near, column] / ENVELOPE_PER_UV, **style)
            slow.plot(times_s[near], frames.eog[near, column], **style)
    names = [name.replace("$", r"\$") for name in profile.channels]
    figure.legend(muscle.lines[: len(names)], names[: len(muscle.lines)], loc="center right")
    for at_s, command in mistake.commands:
        if abs(at_s - t_s) <= _AROUND_S:
            for axes in (muscle, slow):
                axes.axvline(at_s, color="black", linestyle="--")
            words = summary.COMMAND_WORDS[command]
            muscle.text(at_s, 1.03, words, transform=muscle.get_xaxis_transform(), ha="center")
    muscle.set_ylabel("muscle, µV")
    slow.set(ylabel="slow swing, µV", xlabel="seconds")
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=90)
    caption = escape(f"{mistake.name} ({mistake.label}): {summary.describe(mistake)}")
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return (
        f'<figure><figcaption>{caption}</figcaption><img alt="The signal" src="{source}"></figure>'
    )
