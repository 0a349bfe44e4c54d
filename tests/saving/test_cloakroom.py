import pytest

from core import Settings, Source
from core.cache import Cache
from core.saving import cloakroom
from core.saving.cloakroom import Cloakroom, new_ticket


def work(title, size=1):
    file = Source(name="y.csv", content=bytes(bytearray(size)))
    return Settings(data={"title": title, "outcome": {"file": file}})


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setattr(cloakroom, "MOST_KEPT", 3)
    monkeypatch.setattr(cloakroom, "MOST_BYTES", 1000)
    return Cloakroom()


def test_a_ticket_gets_its_own_work_and_no_other(room):
    cache, mine, theirs = Cache(), new_ticket(), new_ticket()
    room.keep(mine, work("mine"), cache)
    room.keep(theirs, work("theirs"), Cache())
    assert room.claim(mine) == (work("mine"), cache)
    assert [room.claim(wrong) for wrong in ("", mine[:-1], new_ticket())] == [None] * 3


def test_results_are_not_held_past_their_session(room):
    cache = Cache()
    cache.get("fits", 1, lambda: "huge")
    room.keep("a", work("a"), cache)
    del cache
    assert not room.claim("a")[1].has("fits", 1)


def test_work_expires_unless_it_is_used():
    now = [0]
    room = Cloakroom(lambda: now[0])
    room.keep("idle", work("idle"), Cache())
    for _ in range(cloakroom.KEPT_HOURS):
        assert room.claim("idle")
        room.keep("busy", work("busy"), Cache())
        now[0] += 3600
    assert room.claim("idle") is None
    assert room.claim("busy")


def test_starting_again_forgets_the_work(room):
    room.keep("a", work("a"), Cache())
    assert not room.keep("a", Settings(), Cache())
    assert room.claim("a") is None


@pytest.mark.parametrize(("size", "kept"), [(1, "bcd"), (400, "cd")])
def test_the_longest_unused_goes_first(room, size, kept):
    for name in "abcd":
        room.keep(name, work(name, size), Cache())
    assert "".join(filter(room.claim, "abcd")) == kept


def test_reloads_and_idle_visitors_push_nobody_out(room):
    room.keep("speaker", work("talk", 400), Cache())
    room.keep("0", work("restless", 400), Cache())
    for number in range(20):
        room.keep(str(number + 1), *room.claim(str(number)))
        room.keep(f"passer-by {number}", Settings(), Cache())
    assert room.claim("speaker")[0].data.title == "talk"
