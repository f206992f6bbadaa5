"""Starts the page in a process of its own, so that nothing a browser does can delay the chair."""

import argparse
from contextlib import ExitStack


def start_page(args: argparse.Namespace, plan: object, stack: ExitStack) -> None:
    """Serve the page until `stack` closes."""
