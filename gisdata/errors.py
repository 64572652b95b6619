"""The errors that a user can cause and correct. Each message names the cause and the remedy."""

import difflib
from collections.abc import Iterable

OUT_OF_MEMORY = "The memory ran out.\nPlan a smaller area, or use larger cells or fewer workers."


class HeatplanError(Exception):
    """Base of the errors that the command line prints without a traceback."""

    exit_status = 1


class InputError(HeatplanError):
    """A file, an option or a config key cannot be used as it is."""

    exit_status = 2


class DownloadError(InputError):
    """A server gave no whole answer."""


class InfeasibleError(HeatplanError):
    """No plan meets a limit."""

    exit_status = 3


class BalanceError(HeatplanError):
    """A self-check failed, as when energy got lost between stages or a bound is false: a fault in heatplan."""


class SolverError(HeatplanError):
    """The solver stopped, with neither a result nor a proof that there is none."""


def failed_check(finding: str) -> BalanceError:
    """Return the error for a failed self-check. `finding` says what is wrong."""
    return BalanceError(
        f"A self-check failed: {finding}.\n"
        "This is a fault in heatplan. Please report it with your heatplan.yaml; earlier results are unchanged."
    )


def is_out_of_memory(error: Exception) -> bool:
    """Tell a lack of memory, also as GEOS and other C++ libraries report it on each system."""
    return isinstance(error, MemoryError) or any(word in str(error) for word in ("std::bad_alloc", "bad allocation"))


def listed(items: Iterable[object], most: int = 12) -> str:
    """Return the first items for a message, and how many more there are."""
    texts = [str(item) for item in items] or ["none"]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def shortened(value: object) -> str:
    """Return a value as Python writes it, without the middle of a long one."""
    text = repr(value)
    return text if len(text) <= 100 else f"{text[:70]} ... {text[-20:]}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a sentence, with a leading space, that offers the nearest known word; or nothing."""
    nearest = difflib.get_close_matches(word, list(known), n=1, cutoff=0.6)
    return f' Did you mean "{nearest[0]}"?' if nearest else ""
