"""The span: how an inlined kernel sees a contiguous array. It is an address and a shape.

A Numba array is slow to hand to a small helper. Its references are counted by atomic operations at
every call, and each index is tested for counting from the end. A span borrows the memory of the
caller's array, so nothing is counted, and it tests an index only where one may be negative.

The type is declared through the low-level part of ``numba.extending``: a function that *lowers* an
operation gets Numba's ``context`` and an llvmlite ``builder``, and emits its instructions.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import (
    lower_builtin,
    make_attribute_wrapper,
    models,
    overload,
    register_model,
    type_callable,
)


class Span(types.IterableType):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int, is_unsigned: bool) -> None:
        self.dtype, self.ndim, self.is_unsigned = dtype, ndim, is_unsigned
        super().__init__(f"{'unsigned ' * is_unsigned}span({dtype}, {ndim}d)")

    @property
    def iterator_type(self) -> "SpanIterator":
        return SpanIterator(self)

    def after(self, indices: int) -> Any:
        """The type of what so many indices pick: a cell, or a span of fewer dimensions."""
        if indices == self.ndim:
            return self.dtype
        return Span(self.dtype, self.ndim - indices, self.is_unsigned)


class SpanIterator(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, span: Span) -> None:
        self.span = span
        super().__init__(f"iter({span})", span.after(1))


@register_model(Span)
class _SpanModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        shape = types.UniTuple(types.intp, span.ndim)
        super().__init__(manager, span, [("data", types.CPointer(span.dtype)), ("shape", shape)])


@register_model(SpanIterator)
class _IteratorModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, iterator: SpanIterator) -> None:
        members = [("span", iterator.span), ("index", types.EphemeralPointer(types.intp))]
        super().__init__(manager, iterator, members)


make_attribute_wrapper(Span, "data", "data")
make_attribute_wrapper(Span, "shape", "shape")


def borrowed_type(kind: Any, is_unsigned: bool) -> Any:
    """The type with a span in place of each contiguous array, also within tuples."""
    is_contiguous = isinstance(kind, types.Array) and kind.layout == "C" and kind.aligned
    if is_contiguous or isinstance(kind, Span):
        return Span(kind.dtype, kind.ndim, is_unsigned)
    if isinstance(kind, types.BaseTuple):
        members = [borrowed_type(member, is_unsigned) for member in kind]
        return types.BaseTuple.from_types(members, getattr(kind, "instance_class", None))
    return kind


def borrow(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    """Turn a value of the type ``given`` into one of the type ``wanted``, which may have spans."""
    if given == wanted:
        return value
    if isinstance(wanted, Span):
        return _span(builder, *_parts(context, builder, given, value))
    if isinstance(wanted, types.BaseTuple):
        members = zip(_members(builder, value), given, wanted, strict=True)
        return context.make_tuple(builder, wanted, [borrow(context, builder, *m) for m in members])
    return context.cast(builder, value, given, wanted)


def _parts(context: Any, builder: Any, kind: Any, value: Any) -> tuple[Any, list[Any]]:
    """The address and the shape of a span or an array."""
    field = context.data_model_manager[kind].get_field_position
    shape = builder.extract_value(value, field("shape"))
    return builder.extract_value(value, field("data")), _members(builder, shape)


def _span(builder: Any, data: Any, shape: list[Any]) -> Any:
    lengths = _filled(builder, ir.ArrayType(shape[0].type, len(shape)), shape)
    return _struct(builder, data, lengths)


def _struct(builder: Any, *members: Any) -> Any:
    return _filled(builder, ir.LiteralStructType([member.type for member in members]), members)


def _filled(builder: Any, aggregate_type: Any, members: Sequence[Any]) -> Any:
    aggregate = aggregate_type(ir.Undefined)
    for place, member in enumerate(members):
        aggregate = builder.insert_value(aggregate, member, place)
    return aggregate


def _members(builder: Any, aggregate: Any) -> list[Any]:
    return [builder.extract_value(aggregate, place) for place in range(len(aggregate.type))]


def _axes(index: Any) -> list[Any]:
    """The types of the integers that make up an index. It is empty for any other index."""
    axes = list(index) if isinstance(index, types.BaseTuple) else [index]
    return axes if all(isinstance(axis, types.Integer) for axis in axes) else []


def _from_start(builder: Any, index: Any, length: Any) -> Any:
    is_negative = builder.icmp_signed("<", index, index.type(0))
    return builder.select(is_negative, builder.add(index, length), index)


def _check_bounds(index: int, length: int) -> None:
    if not 0 <= index < length:
        raise IndexError("index is out of bounds")


def _advanced(builder: Any, data: Any, shape: list[Any], indices: list[Any]) -> Any:
    """The address of the first cell under these indices, which may be fewer than the axes."""
    offset = indices[0]
    for axis in range(1, len(shape)):
        offset = builder.mul(offset, shape[axis])
        if axis < len(indices):
            offset = builder.add(offset, indices[axis])
    return builder.gep(data, [offset], inbounds=True)


def _locate(context: Any, builder: Any, kinds: Any, values: Any) -> tuple[Any, list[Any]]:
    """The address of ``span[index]`` and the shape of what lies there, for integer indices."""
    span, index = kinds[:2]
    data, shape = _parts(context, builder, span, values[0])
    is_tuple = isinstance(index, types.BaseTuple)
    given = _members(builder, values[1]) if is_tuple else [values[1]]
    indices = []
    for axis, kind in enumerate(_axes(index)):
        at = context.cast(builder, given[axis], kind, types.intp)
        if not span.is_unsigned:
            at = _from_start(builder, at, shape[axis])
        if numba.config.BOUNDSCHECK:
            signature = types.none(types.intp, types.intp)
            context.compile_internal(builder, _check_bounds, signature, [at, shape[axis]])
        indices.append(at)
    return _advanced(builder, data, shape, indices), shape[len(indices) :]


def _read(context: Any, builder: Any, kind: Any, address: Any, shape: list[Any]) -> Any:
    if shape:
        return _span(builder, address, shape)
    # An unordered load is a plain one that LLVM does not vectorize. Most loops run over a few
    # neighbors, and are longer and slower when vectorized.
    size = context.get_abi_sizeof(address.type.pointee)
    cell = builder.load_atomic(address, "unordered", size)
    return context.data_model_manager[kind].from_data(builder, cell)


@type_callable(len)
def _type_len(context: Any) -> Any:
    return lambda span: types.intp if isinstance(span, Span) else None


@lower_builtin(len, Span)
def _len(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _parts(context, builder, signature.args[0], values[0])[1][0]


@type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    def result(span: Any, index: Any) -> Any:
        if not isinstance(span, Span):
            return None
        if index == types.slice2_type:
            return span
        return span.after(len(_axes(index))) if 0 < len(_axes(index)) <= span.ndim else None

    return result


@lower_builtin(operator.getitem, Span, types.Integer)
@lower_builtin(operator.getitem, Span, types.BaseTuple)
def _getitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, shape = _locate(context, builder, signature.args, values)
    return _read(context, builder, signature.return_type, address, shape)


@lower_builtin(operator.getitem, Span, types.SliceType)
def _slice(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    span, index = signature.args
    data, shape = _parts(context, builder, span, values[0])
    bounds, length = context.make_helper(builder, index, values[1]), shape[0]

    def clamped(at: Any, least: Any) -> Any:
        at = _from_start(builder, at, length)
        at = builder.select(builder.icmp_signed(">", at, length), length, at)
        return builder.select(builder.icmp_signed("<", at, least), least, at)

    start = clamped(bounds.start, length.type(0))
    count = builder.sub(clamped(bounds.stop, start), start)
    address = _advanced(builder, data, shape, [start])
    return _span(builder, address, [count, *shape[1:]])


@overload(operator.getitem)
def _strided_slice(span, index):  # type: ignore[no-untyped-def]
    """A slice with a step, or a column, is not contiguous. It is one of Numba's own arrays."""
    if isinstance(span, Span) and index != types.slice2_type and not _axes(index):
        return lambda span, index: numba.carray(span.data, span.shape)[index]
    return None


@type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    def result(span: Any, index: Any, value: Any) -> Any:
        is_cell = isinstance(span, Span) and len(_axes(index)) == span.ndim
        return types.none if is_cell else None

    return result


@lower_builtin(operator.setitem, Span, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    span, _, given = signature.args
    address, _ = _locate(context, builder, signature.args, values)
    cell = context.cast(builder, values[2], given, span.dtype)
    context.pack_value(builder, span.dtype, cell, address)
    return context.get_dummy_value()


@lower_builtin("getiter", Span)
def _iterate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    zero = context.get_constant(types.intp, 0)
    with builder.goto_entry_block():  # within a loop, each turn would take more of the stack
        index = builder.alloca(zero.type)
    builder.store(zero, index)
    return _struct(builder, values[0], index)


@lower_builtin("iternext", SpanIterator)
def _next(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Give the pair of the next item and whether there is one."""
    [kind] = signature.args
    iterator = context.make_helper(builder, kind, values[0])
    data, shape = _parts(context, builder, kind.span, iterator.span)
    index = builder.load(iterator.index)
    pair = context.make_helper(builder, signature.return_type)
    pair.second = builder.icmp_signed("<", index, shape[0])
    with builder.if_then(pair.second):
        address = _advanced(builder, data, shape, [index])
        pair.first = _read(context, builder, kind.yield_type, address, shape[1:])
        builder.store(builder.add(index, index.type(1)), iterator.index)
    return _struct(builder, pair.first, pair.second)
