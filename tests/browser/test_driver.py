"""The driver waits for a rerun however late it comes, and notices what a page must not do."""

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

# Holds back all that the page sends, as a server that is short of processor time would.
SLOW_SERVER = """() => {
    const socket = Object.getPrototypeOf(WebSocket).prototype, send = socket.send;
    socket.send = function (message) {
        const copy = message.slice();
        setTimeout(() => send.call(this, copy), 1500);
    };
}"""


def test_a_late_rerun_is_awaited(visitor):
    page = visitor.page
    visitor.open("fit")
    theirs = {**BackMsg.DESCRIPTOR.fields_by_name, **ForwardMsg.DESCRIPTOR.fields_by_name}
    ours = page.evaluate("unfinished.FIELDS")
    assert ours == {name: theirs[name].number for name in ours}
    page.evaluate(SLOW_SERVER)
    page.get_by_test_id("stSidebar").get_by_role("link", name="Weights").click()
    visitor.settle()
    assert page.locator("h1").all_inner_texts() == ["Weights"]


def test_an_error_in_a_script_and_a_request_to_another_host_are_noticed(visitor):
    visitor.open("fit")
    # The same server, under another name.
    other = f"{visitor.address}/_stcore/health".replace("localhost", "127.0.0.1")
    fetch = "url => fetch(url, { mode: 'no-cors' }).then(() => 'reached', () => 'blocked')"
    assert visitor.page.evaluate(fetch, other) == "blocked"
    visitor.page.evaluate("setTimeout(() => { throw new Error('planted'); })")
    with pytest.raises(AssertionError, match="planted"):
        visitor.settle()
    assert (visitor.outside_requests.pop(), visitor.page_errors.pop()) == (other, "planted")
