"""The machine instructions that stand for the functions of `bits`, and for ``min`` and ``max``."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pfd.arrays import bits

_WORD = types.int64


def _on_word(instruction: Callable[[Any, Any], Any]) -> Any:
    """The intrinsic from one word to another that ``instruction(builder, word)`` emits."""

    def typed(context: Any, word: Any) -> Any:
        return _WORD(_WORD), lambda context, builder, _, words: instruction(builder, words[0])

    return intrinsic(typed)


def _bit(builder: Any, place: Any) -> Any:
    return builder.shl(place.type(1), builder.and_(place, place.type(63)))


def _popcount(builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


def _lowest_bit(builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(0))


def _without_lowest(builder: Any, word: Any) -> Any:
    return builder.and_(word, builder.sub(word, word.type(1)))


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_helper(builder, array, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        hints = [ir.IntType(32)(hint) for hint in (0, 3, 1)]  # a read, to keep, of data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return types.void(array, _WORD), emit


def _extreme(better: str) -> Any:
    """``min`` or ``max`` of two to four numbers. Numba's own are compiled anew for each type."""

    def typed(context: Any, a: Any, b: Any, c: Any = None, d: Any = None) -> Any:
        given = [kind for kind in (a, b, c, d) if kind is not None]
        is_real = any(isinstance(kind, types.Float) for kind in given)
        kind = types.float64 if is_real else _WORD

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            compare = builder.fcmp_ordered if is_real else builder.icmp_signed
            numbers = values[: len(given)]
            return reduce(lambda x, y: builder.select(compare(better, y, x), y, x), numbers)

        return kind(*[kind] * len(given), *[types.none] * (4 - len(given))), emit

    return intrinsic(typed)


# What a kernel's global names are replaced by when it is compiled.
REPLACEMENTS: dict[object, Any] = {
    min: _extreme("<"),
    max: _extreme(">"),
    bits.bit: _on_word(_bit),
    bits.popcount: _on_word(_popcount),
    bits.lowest_bit: _on_word(_lowest_bit),
    bits.without_lowest: _on_word(_without_lowest),
    bits.prefetch: intrinsic(_prefetch),
}
