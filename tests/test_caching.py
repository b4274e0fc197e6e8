import threading
from concurrent.futures import ThreadPoolExecutor

from spacy_depcomp.caching import cached_property


def test_a_property_is_computed_once_and_holds_no_lock():
    both_inside = threading.Barrier(2, timeout=30)

    class Slow:
        @cached_property
        def value(self):
            return [both_inside.wait()]

    objects = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda slow: slow.value, objects))
    assert sorted(values) == [[0], [1]]
    assert objects[0].value is values[0]
