"""The driver waits for a rerun however late it comes, and notices a script's error."""

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser import driver

# Holds back all that the page sends, as a server that is short of processor time would.
SLOW_SERVER = """() => {
    const socket = Object.getPrototypeOf(WebSocket).prototype, send = socket.send;
    socket.send = function (message) {
        const copy = message.slice();
        setTimeout(() => send.call(this, copy), 1500);
    };
}"""


def test_a_late_rerun_is_awaited_and_an_error_in_a_script_fails_the_test(browser, address):
    visitor = driver.Visitor(browser, address)
    page = visitor.page
    visitor.open("fit")
    theirs = {**BackMsg.DESCRIPTOR.fields_by_name, **ForwardMsg.DESCRIPTOR.fields_by_name}
    ours = page.evaluate("unfinished.FIELDS")
    assert ours == {name: theirs[name].number for name in ours}

    page.evaluate(SLOW_SERVER)
    page.get_by_test_id("stSidebar").get_by_role("link", name="Weights").click()
    visitor.settle()
    assert page.locator("h1").all_inner_texts() == ["Weights"]

    page.evaluate("setTimeout(() => { throw new Error('planted'); })")
    with pytest.raises(AssertionError, match="planted"):
        visitor.settle()
    visitor.context.close()
