"""Two operations on sixteen neighbouring floats, for use inside kernels.

numba unrolls so short a loop into scalar code, which makes the HMM three times slower. These emit
LLVM vector instructions, which work on any processor. Offsets count from the start of a
C-contiguous float32 array and are not checked.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    assert array_type.dtype == types.float32 and array_type.layout == "C"
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _VECTOR.as_pointer())


def _lanes(builder: Any, vector: Any, numbers: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(_INDEX, len(numbers)), numbers)
    return builder.shuffle_vector(vector, vector, mask)


def _dot(typing_context: Any, left: Any, left_at: Any, right: Any, right_at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one = builder.load(_address(context, builder, left, *values[:2]), align=4)
        other = builder.load(_address(context, builder, right, *values[2:]), align=4)
        products, half = builder.fmul(one, other), WIDTH // 2
        while half:
            low = _lanes(builder, products, list(range(half)))
            high = _lanes(builder, products, list(range(half, 2 * half)))
            products, half = builder.fadd(low, high), half // 2
        return builder.extract_element(products, _INDEX(0))

    return types.float32(left, types.intp, right, types.intp), generate


def _add_scaled(
    typing_context: Any, total: Any, total_at: Any, factor: Any, term: Any, term_at: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, total, *values[:2])
        terms = builder.load(_address(context, builder, term, *values[3:]), align=4)
        first = builder.insert_element(ir.Constant(_VECTOR, None), values[2], _INDEX(0))
        scaled = builder.fmul(terms, _lanes(builder, first, [0] * WIDTH))
        builder.store(builder.fadd(builder.load(address, align=4), scaled), address, align=4)

    return types.void(total, types.intp, types.float32, term, types.intp), generate


# dot(a, i, b, j) is a.flat[i : i + WIDTH] @ b.flat[j : j + WIDTH]
dot: Any = intrinsic(_dot)
# add_scaled(a, i, x, b, j) does a.flat[i : i + WIDTH] += x * b.flat[j : j + WIDTH]
add_scaled: Any = intrinsic(_add_scaled)
