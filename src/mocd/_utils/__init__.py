"""Parameter checks, shared docstrings, threads, memory, pickles and sparse rows."""

from mocd._utils.blas import libraries_on_one_thread, map_on_threads
from mocd._utils.checks import (
    check_choice,
    check_count,
    check_flag,
    check_number,
    check_running,
    check_several,
    draw_seeds,
)
from mocd._utils.docs import with_shared_docs
from mocd._utils.memory import TooLargeError, check_memory, memory_held, memory_limit
from mocd._utils.pickles import (
    Pickled,
    checked_state,
    default_parameters,
    public,
    register_old_paths,
    with_format,
)
from mocd._utils.progress import progress
from mocd._utils.rows import largest_in_rows, positive_part
from mocd._utils.spelling import can_be_set, python_only, spelled, spelled_as
from mocd._utils.threads import chosen_threads, has_openmp, thread_limit, usable_threads
from mocd._utils.warning import warn
from mocd._utils.words import counted

__all__ = [
    "Pickled",
    "TooLargeError",
    "can_be_set",
    "check_choice",
    "check_count",
    "check_flag",
    "check_memory",
    "check_number",
    "check_running",
    "check_several",
    "checked_state",
    "chosen_threads",
    "counted",
    "default_parameters",
    "draw_seeds",
    "has_openmp",
    "largest_in_rows",
    "libraries_on_one_thread",
    "map_on_threads",
    "memory_held",
    "memory_limit",
    "positive_part",
    "progress",
    "public",
    "python_only",
    "register_old_paths",
    "spelled",
    "spelled_as",
    "thread_limit",
    "usable_threads",
    "warn",
    "with_format",
    "with_shared_docs",
]
