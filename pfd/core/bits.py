"""Two processor instructions that numba does not name, for use in kernels."""

from collections.abc import Callable
from typing import Any, cast

from numba import boolean, int64
from numba.extending import intrinsic


def _count_ones(context: Any, word: Any) -> Any:
    return int64(int64), lambda context, builder, signature, words: builder.ctpop(words[0])


def _count_trailing_zeros(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        return builder.cttz(words[0], context.get_constant(boolean, False))

    return int64(int64), emit


popcount = cast(Callable[[int], int], intrinsic(_count_ones))
lowest_bit = cast(Callable[[int], int], intrinsic(_count_trailing_zeros))
