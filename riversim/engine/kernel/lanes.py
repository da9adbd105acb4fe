"""`Lanes`: one number for each replicate of a block, as a value that compiled code can do arithmetic with.

It is an LLVM vector, so every operation is vectorised by construction, on whatever processor, and sums stay in
registers. The kernel therefore has no loop over replicates, and reads like code for a single one.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from riversim.compiled import step

LANES = 32
ALIGNMENT = 8 * LANES  # bytes

Lanes = Any  # in annotations: these exist only in compiled code
Rows = Any  # a pointer to Lanes

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    blank, first = ir.Constant(_VECTOR, ir.Undefined), ir.Constant(ir.IntType(32), 0)
    one = builder.insert_element(blank, context.cast(builder, value, kind, types.float64), first)
    return builder.shuffle_vector(one, blank, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _define(function: Any, operands: int, emit: Callable[..., Any], result: Any = _lanes) -> None:
    """Make `function` work lane by lane. Plain numbers among its operands stand for the same in every lane."""
    is_operator = getattr(function, "__module__", "") == "_operator"

    def accept(*kinds: Any) -> Any:
        fit = all(kind == _lanes or isinstance(kind, types.Number) for kind in kinds)
        return result if fit and (_lanes in kinds or not is_operator) else None

    typers: dict[int, Any] = {1: lambda a: accept(a), 2: lambda a, b: accept(a, b), 3: lambda a, b, c: accept(a, b, c)}
    type_callable(function)(lambda context: typers[operands])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(
            builder, *(_as_vector(context, builder, *pair) for pair in zip(values, signature.args, strict=True))
        )

    mixed = [(_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)]
    for kinds in mixed if is_operator else [(types.Any,) * operands]:
        lower_builtin(function, *kinds)(lower)


def _operation(operands: int, result: Any = _lanes) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turns a function that emits LLVM code into one that compiled code can call."""

    def register(emit: Callable[..., Any]) -> Callable[..., Any]:
        _define(emit, operands, emit, result)
        return emit

    return register


def _constant(value: float) -> Any:
    return ir.Constant(_VECTOR, [value] * LANES)


def _call_llvm(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), operands)


def _whole(value: int) -> Any:
    return ir.Constant(_BITS, [value] * LANES)


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), 2, getattr(ir.IRBuilder, _instruction))


@_operation(1)
def every(builder: Any, a: Any) -> Any:
    """A number, in every lane."""
    return a


@_operation(3)
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c."""
    return _call_llvm(builder, "fmuladd", a, b, c)


@_operation(1)
def sqrt(builder: Any, a: Any) -> Any:
    return _call_llvm(builder, "sqrt", a)


@_operation(2)
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_operation(2)
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_operation(2)
def exceeds(builder: Any, a: Any, b: Any) -> Any:
    """1 where a > b, else 0."""
    return builder.select(builder.fcmp_ordered(">", a, b), _constant(1), _constant(0))


@_operation(3)
def where(builder: Any, condition: Any, a: Any, b: Any) -> Any:
    """a where the condition is above zero, else b."""
    return builder.select(builder.fcmp_ordered(">", condition, _constant(0)), a, b)


@_operation(1, types.boolean)
def anywhere(builder: Any, condition: Any) -> Any:
    """Whether any lane is above zero."""
    mask = builder.bitcast(builder.fcmp_ordered(">", condition, _constant(0)), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", mask, ir.Constant(ir.IntType(LANES), 0))


_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits


@_operation(1)
def _two_to_the(builder: Any, rounded: Any) -> Any:
    return builder.bitcast(builder.shl(builder.add(builder.bitcast(rounded, _BITS), _whole(1023)), _whole(52)), _VECTOR)


@_operation(1)
def _exponent(builder: Any, a: Any) -> Any:
    bits = builder.or_(builder.lshr(builder.bitcast(a, _BITS), _whole(52)), _whole(0x433 << 52))
    return builder.fsub(builder.bitcast(bits, _VECTOR), _constant(2.0**52 + 1023))


_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10


@step
def exp(x: Lanes) -> Lanes:
    """For x up to 700; zero below -690."""
    rounded = maximum(x, -700.0) * 1.4426950408889634 + _ROUNDER
    power = rounded - _ROUNDER
    rest = maximum(x, -700.0) - power * _LN2_HIGH - power * _LN2_LOW
    series = every(1.0)
    for order in range(13, 0, -1):
        series = multiply_add(series, rest * (1.0 / order), 1.0)
    return where(x + 690.0, series * _two_to_the(rounded), 0.0)


@step
def log(x: Lanes) -> Lanes:
    """For x from 1e-300 to 1e300."""
    power = _exponent(x * 1.4142135623730951)
    rest = x * _two_to_the(_ROUNDER - power)
    ratio = (rest - 1.0) / (rest + 1.0)
    square, series = ratio * ratio, every(0.0)
    for order in range(21, 0, -2):
        series = multiply_add(series, square, 2.0 / order)
    return multiply_add(series, ratio, power * _LN2_LOW) + power * _LN2_HIGH


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _VECTOR.as_pointer())


@intrinsic
def as_rows(typing: Any, array: Any) -> Any:
    """A [row, LANES] array, aligned to ALIGNMENT, as something whose items are Lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _address(context, builder, array, values[0], context.get_constant(types.intp, 0))

    return types.CPointer(_lanes)(array), emit


@intrinsic
def load(typing: Any, array: Any, offset: Any) -> Any:
    """Lanes from a contiguous array, `offset` items in."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _lanes(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, offset: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _lanes), emit
