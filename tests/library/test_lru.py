import numpy as np

from navsw.lru import SharedLRUCache


def test_resizing_keeps_the_most_recently_used_and_too_large_a_value_evicts_nothing():
    cache = SharedLRUCache(30)
    for key in "abc":
        cache.put(key, np.zeros(10, np.uint8))
    cache.get("a")
    cache.put("large", np.zeros(31, np.uint8))
    assert cache.nbytes == 30
    cache.resize(20)
    assert [key for key in ("a", "b", "c", "large") if cache.get(key) is not None] == ["a", "c"]
