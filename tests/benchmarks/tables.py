"""Markdown tables that are printed as they are measured."""

import time


def header(*titles):
    print("\n|", " | ".join(titles), "|\n|---|" + "--:|" * (len(titles) - 1))


def row(*cells):
    print(
        "|", " | ".join(cell if isinstance(cell, str) else f"{cell:,.10g}" for cell in cells), "|", flush=True
    )


def outcome(result):
    """The gap and the seconds."""
    gap = f"{result.gap:.2%}" if result.gap >= 1e-4 else "<0.01%"
    return gap if result.gap else "proved", f"{result.seconds:.2f}"


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began
