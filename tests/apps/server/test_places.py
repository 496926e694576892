"""The cap on visitors, without a server."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ghxlab.apps.server.places import Places, Stage

BROWSERS = st.sampled_from("abcde")
EVENTS = st.one_of(
    st.tuples(st.just("arrive"), BROWSERS),
    st.tuples(st.sampled_from(Stage), st.integers(0, 9)),
    st.tuples(st.just("wait"), st.integers(1, 200)),
)


def after(places, seconds):
    return [place for _ in range(seconds) for place in places.tick()]


@given(st.integers(1, 4), st.lists(EVENTS, max_size=40))
def test_the_cap_holds_and_nobody_waits_needlessly_or_loses_a_page_in_use(maximum, events):
    places = Places(maximum)
    for event, value in events:
        in_use = [place for place in places.taken if place.stage is Stage.CONNECTED]
        if event == "arrive":
            is_kept = any(place.browser == value and place.stage is Stage.LEFT for place in places.taken)
            has_room = len(places.taken) < maximum
            assert (places.take(value) is not None) == (has_room or is_kept)
        elif event == "wait":
            after(places, value)
        elif places.taken:
            places.taken[value % len(places.taken)].enter(event)
        assert len(places.taken) <= maximum
        assert all(place in places.taken for place in in_use)


@pytest.mark.parametrize(
    ("stage", "seconds"),
    [(Stage.REQUESTED, 20), (Stage.OPENED, 300), (Stage.LOADING, 600), (Stage.DISCONNECTED, 120), (Stage.LEFT, 10)],
)
def test_a_place_is_freed_after_the_time_that_the_manual_gives(stage, seconds):
    places = Places(1)
    place = places.take("first")
    place.enter(stage)
    assert after(places, seconds) == []
    assert places.take("second") is None
    assert after(places, 1) == [place]
    assert places.take("second") is not None


def test_the_closing_connection_of_a_page_that_was_left_does_not_keep_its_place():
    places = Places(1)
    place = places.take("first")
    place.enter(Stage.LEFT)
    place.enter(Stage.DISCONNECTED)
    assert after(places, 11) == [place]


@pytest.mark.parametrize(
    ("stage", "at_first", "later"),
    [(Stage.OPENED, False, True), (Stage.LOADING, False, False), (Stage.CONNECTED, False, False),
     (Stage.DISCONNECTED, True, True)],
)  # fmt: skip
def test_a_page_that_is_probably_gone_gives_way_to_its_own_browser_only(stage, at_first, later):
    places = Places(1)
    place = places.take("first")
    place.enter(stage)
    after(places, 20)
    assert (places.given_up_by("first") is place) == at_first
    after(places, 1)
    assert (places.given_up_by("first") is place) == later
    assert places.given_up_by("second") is None
