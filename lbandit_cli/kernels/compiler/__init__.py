"""All that knows the insides of numba and LLVM."""
