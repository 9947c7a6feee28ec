"""The data that kernels work on: arrays of a stated type, and records with named fields."""

from collections.abc import Callable
from functools import cache
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Protocol,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import NDArray

from mindist_bench.problem.market import IntArray

Int32 = Annotated[int, np.int32]
UInt32 = Annotated[int, np.uint32]
UInt64 = Annotated[int, np.uint64]
Float32 = Annotated[float, np.float32]

FloatArray = NDArray[np.float64]
Int8Array = NDArray[np.int8]
Int32Array = NDArray[np.int32]
UInt32Array = NDArray[np.uint32]

# The annotation is the number of dimensions.
IntMatrix = Annotated[IntArray, 2]
Int32Matrix = Annotated[Int32Array, 2]
IntCube = Annotated[IntArray, 3]


class Record:
    """The base class of C structs, whose fields are a subclass's annotations.

    Kernels write `row.field`, and Python writes `row["field"]`. A kernel keeps its single numbers
    in an array of one record, called `scalars`. Where that record is used often, it is called `n`.
    """

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...


Row = TypeVar("Row", bound=Record)


class Records(Protocol[Row]):
    """An array of records. A number gives a row, and outside kernels a name gives a column."""

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice) -> "Records[Row]": ...
    def __setitem__(self, key: int | str | slice, value: Row | Any) -> None: ...
    def __len__(self) -> int: ...


def new_records(kind: type[Row], count: int) -> Records[Row]:
    """Make an array of records that are all zero. Pages that are never touched cost no memory."""
    return cast(Records[Row], np.zeros(count, _cached_dtype(kind)))


def dtype_of(hint: Any) -> np.dtype[Any]:
    """Return the NumPy type of a record, or of a number such as `int` or `Float32`."""
    if get_origin(hint) is Annotated:
        hint = get_args(hint)[1]
    if issubclass(hint, Record):
        hints = get_type_hints(hint, include_extras=True)
        fields = [(name, dtype_of(field)) for name, field in hints.items()]
        return np.dtype(fields, align=True)
    dtype: np.dtype[Any] = np.dtype(np.int64 if hint is int else hint)
    return dtype


_cached_dtype: Callable[[Any], np.dtype[Any]] = cache(dtype_of)
