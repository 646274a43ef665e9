"""A binary heap for kernels. Its two arrays are made once for many searches, which heapq's list is not."""

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined


@inlined
def push(keys: FloatArray, values: IntArray, size: int, key: float, value: int) -> int:
    """Add an entry, and return the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], values[at] = keys[parent], values[parent]
        at = parent
    keys[at], values[at] = key, value
    return size + 1


@inlined
def pop(keys: FloatArray, values: IntArray, size: int) -> int:
    """Drop the first entry, whose key is the least, and return the new size."""
    last, at = size - 1, 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        if child + 1 < last and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= keys[last]:
            break
        keys[at], values[at] = keys[child], values[child]
        at = child
    keys[at], values[at] = keys[last], values[last]
    return last
