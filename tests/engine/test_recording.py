"""Cases share a model only if no rule has read their numbers, so every way to read them must be noticed."""

from hazbound.graph.evaluate import span_of
from hazbound.graph.recording import Recording, Slot, recording


def test_reading_any_attribute_that_depends_on_the_numbers_of_a_slot_is_recorded():
    exact = Slot(("mass",), 2.0, 2.0, 2.0, "m")
    uncertain = Slot(("mass",), -7.0, -9.0, -5.0, "m")
    for slot in (exact, uncertain):
        span_of(slot)
    attributes = [name for name in dir(exact) if not callable(getattr(exact, name))]
    revealing = [name for name in attributes if getattr(exact, name) != getattr(uncertain, name)]
    assert {"nominal", "lower", "upper"} <= set(revealing)
    for name in attributes:
        learnt = Recording()
        with recording(learnt):
            getattr(uncertain, name)
        assert learnt.peeked == (name in revealing), name
