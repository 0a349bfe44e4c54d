"""Certificates, proxies and replies with no length, with servers on this machine."""

import gzip
import os
import socket
import ssl
import sys

import pytest
import trustme

from core.base.progress import silent
from core.examples.download import DownloadFailed, fetch
from tests.loopback import file_server

TABLE = b"id,cases\na,1\nb,2\n"
CUT = TABLE[:-4]


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.lower().endswith(("_proxy", "_ca_bundle"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("CURVEMAP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def get(server):
    return fetch(f"{server.address}/a.csv", lambda content: content.endswith(b"\n"), silent)


def without_length(*replies, **headers):
    waiting = list(replies)

    def answer(request):
        request.begin(**headers)
        request.wfile.write(waiting.pop(0))

    return {"a.csv": answer}


def test_a_reply_cut_at_a_line_end_is_refused(cache):
    files = without_length(CUT, TABLE)
    with file_server(files) as server, pytest.raises(DownloadFailed, match="not the whole"):
        get(server)
    assert not cache.exists()


def test_a_reply_that_may_be_cut_is_never_cached(cache):
    with file_server(without_length(CUT, CUT, TABLE, TABLE)) as server:
        get(server)
        assert get(server) == TABLE
    assert not cache.exists()


def test_gzip_that_is_cut_is_refused():
    files = without_length(gzip.compress(TABLE)[:-8], Content_Encoding="gzip")
    with file_server(files) as server, pytest.raises(DownloadFailed, match="not the whole"):
        get(server)


def test_chunks_show_where_a_reply_ends(cache):
    chunk = b"%x\r\n%s\r\n" % (len(TABLE), TABLE)
    files = without_length(chunk, chunk + b"0\r\n\r\n", Transfer_Encoding="chunked")
    with file_server(files) as server:
        with pytest.raises(DownloadFailed, match="broke off"):
            get(server)
        assert get(server) == TABLE
    assert [file.read_bytes() for file in cache.iterdir()] == [TABLE]


@pytest.fixture
def secure(tmp_path):
    """A server with a workplace's own certificate, whose authority is in ca.pem."""
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with file_server({"a.csv": TABLE}, context) as server:
        yield server


def test_an_untrusted_certificate_is_named(secure):
    with pytest.raises(DownloadFailed, match=r"certificate is not trusted.*IT staff"):
        get(secure)


@pytest.mark.skipif(sys.platform != "linux", reason="the system's store is set by a variable")
@pytest.mark.parametrize("store", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_the_systems_certificates_are_trusted(secure, monkeypatch, tmp_path, store):
    monkeypatch.setenv(store, str(tmp_path / "ca.pem"))
    assert get(secure) == TABLE


def test_a_dead_proxy_is_named(secure, monkeypatch):
    monkeypatch.delenv("no_proxy")
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        monkeypatch.setenv("https_proxy", f"http://ann:secret@127.0.0.1:{dead.getsockname()[1]}")
        with pytest.raises(DownloadFailed, match="proxy cannot be reached") as raised:
            get(secure)
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize(("status", "said"), [(407, "asks for a log-in"), (403, "did not let")])
def test_a_proxy_that_refuses_is_named(secure, monkeypatch, status, said):
    monkeypatch.delenv("no_proxy")
    target = secure.address.removeprefix("https://")
    with file_server({target: lambda request: request.send_error(status)}) as proxy:
        monkeypatch.setenv("https_proxy", proxy.address)
        with pytest.raises(DownloadFailed, match=f"proxy {said}"):
            get(secure)
