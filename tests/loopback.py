"""A web server on this machine, for tests of downloads."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace


@contextmanager
def file_server(files, tls=None):
    """Serves bytes by file name. A function in their place answers the request itself.

    With `tls`, a server's `SSLContext`, it speaks HTTPS.
    """
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            content = files.get(self.path.rpartition("/")[2])
            if callable(content):
                content(self)
            elif content is None:
                self.send_error(404)
            else:
                self.begin(len(content))
                self.wfile.write(content)

        do_CONNECT = do_GET

        def begin(self, length=None, **headers):
            self.send_response(200)
            if length is not None:
                self.send_header("Content-Length", str(length))
            for name, value in headers.items():
                self.send_header(name.replace("_", "-"), value)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        scheme = "https" if tls else "http"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield SimpleNamespace(
                address=f"{scheme}://127.0.0.1:{server.server_port}", requests=requests
            )
        finally:
            server.shutdown()
