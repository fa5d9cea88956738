"""Asking for memory before it is needed, so that a kernel works on while it comes."""

from typing import Any


def prefetch(table: Any, row: int) -> None:
    """Start to bring a row into the processor's cache. It changes nothing, and the row need not exist."""
