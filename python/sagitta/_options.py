"""What all plans take."""

from enum import Enum
from typing import TYPE_CHECKING, Literal, TypeVar

from . import _core
from ._core import Error

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

Route = Literal["auto", "dyadic", "direct", "givens"]
Choice = TypeVar("Choice", bound=Enum)


def choose(what: str, choices: type[Choice], name: str) -> Choice:
    if name not in choices.__members__:
        raise Error(f"{what} must be one of {', '.join(choices.__members__)}, not {name!r}")
    return choices[name]


def make_options(route: Route, block: int, memory_budget: int, threads: int) -> _core.Options:
    options = _core.Options()
    options.route = choose("route", _core.Route, route)
    options.block = block
    options.memory_budget = memory_budget
    options.threads = threads
    return options


def handle_of(comm: "Comm | None") -> int | None:
    """The Fortran handle, which means something only to the MPI that made it."""
    if comm is None:
        return None
    ours = _core.mpi_library().strip()
    from mpi4py import MPI

    if not isinstance(comm, MPI.Comm):
        raise TypeError(f"comm must be an mpi4py communicator, not {type(comm).__name__}")
    theirs = MPI.Get_library_version().strip("\0 \n")
    if theirs != ours:
        raise Error(f"mpi4py uses another MPI than sagitta: {theirs[:40]!r} and {ours[:40]!r}")
    if not MPI.Is_initialized() or MPI.Is_finalized():
        raise Error("comm needs MPI, which is not initialised, or has been finalised")
    return comm.py2f()
