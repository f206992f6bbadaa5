"""Long work, in a further process of low priority. Each message is a line of pickle in base 64."""

import asyncio
import os
import pickle
import sys
import threading
from base64 import b64decode, b64encode
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from emg_common.errors import UserError

_NICENESS = 5
_LONGEST_LINE = 2**27
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Worker:
    def __init__(self) -> None:
        #: The share that is done, and what is being done.
        self.progress = 0.0, "starting"

    async def run(
        self, job: Callable[_Arguments, _Result], *args: _Arguments.args, **more: _Arguments.kwargs
    ) -> _Result:
        """Return the job's result, or raise `UserError`. Cancelling it ends the process."""
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            limit=_LONGEST_LINE,
        )
        assert process.stdin and process.stdout
        try:
            process.stdin.write(_line((job, args, more)))
            async for line in process.stdout:
                kind, news = pickle.loads(b64decode(line))
                if kind == "error":
                    raise UserError(news)
                if kind == "result":
                    return news
                self.progress = news
            raise UserError("the work ended unexpectedly; the terminal may say why")
        finally:
            process.stdin.close()
            await process.wait()


def report_progress(done: float, doing: str) -> None:
    """For a job to call."""
    _tell("progress", (done, doing))


def serve() -> None:
    os.nice(_NICENESS)
    sys.stdout = sys.stderr  # a library's chatter must not get among the messages
    line = sys.stdin.buffer.readline()
    threading.Thread(target=_end_with_input, daemon=True).start()
    try:
        job, args, more = pickle.loads(b64decode(line))
        _tell("result", job(*args, **more))
    except (UserError, OSError) as error:
        _tell("error", str(error))


def _line(message: object) -> bytes:
    return b64encode(pickle.dumps(message)) + b"\n"


def _tell(kind: str, news: object) -> None:
    assert sys.__stdout__
    print(_line((kind, news)).decode(), end="", file=sys.__stdout__, flush=True)


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)
