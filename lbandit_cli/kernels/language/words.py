"""Arithmetic on 64-bit words that wraps around, held in signed integers."""

_MODULUS = 1 << 64


def _signed(value: int) -> int:
    return (value + _MODULUS // 2) % _MODULUS - _MODULUS // 2


def wrapping_add(left: int, right: int) -> int:
    return _signed(left + right)


def shift_left(word: int, bits: int) -> int:
    return _signed(word << bits)


def shift_right(word: int, bits: int) -> int:
    return (word % _MODULUS) >> bits
