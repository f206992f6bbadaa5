"""Long work, in a further process of low priority. It speaks in lines of JSON."""

import asyncio
import json
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from emg_common.errors import UserError

OnProgress = Callable[[float, str], None]

_NICENESS = 5
_LONGEST_LINE = 2**27


async def run_job(job: dict[str, str], on_progress: OnProgress | None = None) -> Any:
    """Return the job's result, or raise `UserError`. Cancelling it ends the process."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "emgchair.page.worker"),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        limit=_LONGEST_LINE,
    )
    assert process.stdin and process.stdout
    try:
        process.stdin.write(json.dumps(job).encode() + b"\n")
        async for line in process.stdout:
            news = json.loads(line)
            if "error" in news:
                raise UserError(news["error"])
            if "result" in news:
                return news["result"]
            if on_progress:
                on_progress(news["done"], news["doing"])
        raise UserError("the work ended unexpectedly; the terminal may say why")
    finally:
        process.stdin.close()
        await process.wait()


def _train(job: dict[str, str], on_progress: OnProgress) -> Any:
    if job.get("method", "wheelchair") != "wheelchair":
        return _train_method(job)
    from emg_classifier.calibrating.calibration import calibrate

    profile, report = calibrate(job["folder"], on_progress=on_progress)
    return {"profile": profile.to_json(), "report": report.to_dict()}


def _train_method(job: dict[str, str]) -> Any:
    from emg_access.calibration import Choices, calibrate
    from emg_access.clips import read_clips
    from emg_driver.recordings import ReadOptions

    gestures, repeats_s = tuple(json.loads(job["gestures"])), float(job["ignore_repeats_s"])
    choices = Choices(gestures=gestures, ignore_repeats_s=repeats_s)
    profile, found = calibrate(job["method"], read_clips(job["folder"], ReadOptions()), choices)
    return {"profile": profile.to_json(), "report": found}


def _review(job: dict[str, str], _on_progress: OnProgress) -> Any:
    from emg_classifier.profile import Profile
    from emgchair.page.time_line import time_line

    profile = Profile.from_json(job["profile"]) if job["profile"] else None
    rate_hz = float(job["rate_hz"]) if job.get("rate_hz") else None
    return time_line(Path(job["path"]), profile, view=job.get("view", ""), rate_hz=rate_hz)


def _learn(job: dict[str, str], on_progress: OnProgress) -> Any:
    from emg_classifier.profile import Profile
    from emg_driver.recordings import ReadOptions
    from emgchair.learning import Mark, cut_clips, learn

    old, folder, options = Profile.from_json(job["profile"]), Path(job["folder"]), ReadOptions()
    marks = [Mark(*each) for each in json.loads(job["marks"])]
    cut_clips(Path(job["path"]), old, marks, folder, options)
    lesson = learn(old, list(map(Path, json.loads(job["earlier"]))), folder, options, on_progress)
    return {"profile": lesson.profile.to_json(), "summary": lesson.summary}


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


def _main() -> None:
    os.nice(_NICENESS)
    job = json.loads(sys.stdin.readline())
    threading.Thread(target=_end_with_input, daemon=True).start()
    pipe, sys.stdout = sys.stdout, sys.stderr  # a library's chatter must not get into the JSON

    def tell(**news: object) -> None:
        print(json.dumps(news), file=pipe, flush=True)

    work = {"train": _train, "review": _review, "learn": _learn}[job["kind"]]
    try:
        tell(result=work(job, lambda done, doing: tell(done=done, doing=doing)))
    except (UserError, OSError) as error:
        tell(error=str(error))


if __name__ == "__main__":
    _main()
