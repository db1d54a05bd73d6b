"""A fast path for the millions of rows of a network, whose cells are short and repeat.

It reads eight bytes at a time, and numbers each column's distinct cells in a hash table. That is
about twice as fast as Arrow, which takes whatever does not fit here.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from ..base.arrays import Bytes, Ints
from ..kernels.compiled import inlined, kernel, wide

_WORDS, _SLOT_BITS = 4, 17
_MOST_VALUES, _MOST_COLUMNS = 1 << (_SLOT_BITS - 1), 8
_ROOM = (_MOST_VALUES + 1) * _WORDS
_ONES, _HIGH_BITS = np.uint64(0x0101010101010101), np.uint64(0x8080808080808080)
_MIXER, _OTHER_MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)
_MOST_PROBES = 200  # so that cells made to collide cannot take quadratic time


class _Columns(NamedTuple):
    place: Ints  # by column of the file: its part of the other arrays, or -1
    codes: Ints
    slots: Ints  # 1 + a code
    values: NDArray[np.uint64]  # padded with NULs, which no text holds
    counts: Ints


def scan(
    chunk: bytes, lines: int, separator: str, width: int, chosen: list[int]
) -> list[pa.DictionaryArray] | None:
    """None unless every line has `width` cells, and the chosen ones fit. Quotes are plain text."""
    count = len(chosen)
    if count > _MOST_COLUMNS or width < 2 or len(chunk) < 8 or sys.byteorder != "little":
        return None
    found = _Columns(
        np.full(width, -1, np.int32),
        np.empty(count * lines, np.int32),
        np.zeros(count << _SLOT_BITS, np.int32),
        np.empty(count * _ROOM, np.uint64),
        np.zeros(count, np.int32),
    )
    found.place[chosen] = np.arange(count)
    if not _scan(np.frombuffer(chunk, np.uint8), ord(separator), lines, found):
        return None
    texts = (
        pa.array(values[: size * _WORDS].view(f"S{8 * _WORDS}").ravel()).cast(pa.string())
        for values, size in zip(found.values.reshape(count, -1), found.counts, strict=True)
    )
    pairs = zip(found.codes.reshape(count, -1), texts, strict=True)
    return [pa.DictionaryArray.from_arrays(*pair, safe=False) for pair in pairs]


@intrinsic
def _eight_bytes(_: Any, text: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), ir.IntType(64).as_pointer())
        return builder.load(address, align=1)

    return types.uint64(text, types.int64), build


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), build


@inlined
def _next_word(text: Any, at: int, separators: Any) -> tuple[Any, int]:
    """The bytes before the next separator or line feed, and how many they are: 8 at most."""
    last = len(text) - 8
    if at <= last:
        word = _eight_bytes(text, at)
    else:
        word = _eight_bytes(text, last) >> np.uint64(8 * (at - last))
    one, two = word ^ separators, word ^ (_ONES * np.uint64(10))
    ends = (((one - _ONES) & ~one) | ((two - _ONES) & ~two)) & _HIGH_BITS
    if not ends:
        return word, 8
    length = _trailing_zeros(ends) >> np.uint64(3)
    return word & ((np.uint64(1) << (length << np.uint64(3))) - np.uint64(1)), wide(length)


@inlined
def _code(found: _Columns, place: Any, a: Any, b: Any, c: Any, d: Any) -> int:
    """-1 if there is no room."""
    mixed = (a * _MIXER + b) * _MIXER + (c * _MIXER + d) * _OTHER_MIXER
    mixed = (mixed ^ (mixed >> np.uint64(32))) * _MIXER
    slot, values = wide(mixed >> np.uint64(64 - _SLOT_BITS)), found.values
    for _ in range(_MOST_PROBES):
        code = found.slots[(place << _SLOT_BITS) + slot] - 1
        if code < 0:
            code = found.counts[place]
            at = place * _ROOM + code * _WORDS
            values[at], values[at + 1], values[at + 2], values[at + 3] = a, b, c, d
            found.counts[place] = found.slots[(place << _SLOT_BITS) + slot] = code + 1
            return code if code < _MOST_VALUES else -1
        at = place * _ROOM + code * _WORDS
        if (
            not (values[at] ^ a)
            | (values[at + 1] ^ b)
            | (values[at + 2] ^ c)
            | (values[at + 3] ^ d)
        ):
            return code
        slot = (slot + 1) & ((1 << _SLOT_BITS) - 1)
    return -1


@kernel
def _scan(text: Bytes, separator: int, lines: int, found: _Columns) -> bool:
    """The text ends in a line feed, so no cell runs past it."""
    at, separators, last = 0, _ONES * np.uint64(separator), len(found.place) - 1
    for row in range(lines):
        for column in range(last + 1):
            place = wide(found.place[column])
            b = c = d = np.uint64(0)
            a, length = _next_word(text, at, separators)
            at += length
            if length == 8:
                b, length = _next_word(text, at, separators)
                at += length
            if length == 8:
                c, length = _next_word(text, at, separators)
                at += length
            while length == 8:
                if d and place >= 0:
                    return False
                d, length = _next_word(text, at, separators)
                at += length
            if (text[at] == 10) != (column == last):
                return False
            at += 1
            if place >= 0:
                code = _code(found, place, a, b, c, d)
                found.codes[place * lines + row] = code
                if code < 0:
                    return False
    return True
