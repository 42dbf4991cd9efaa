"""A loopback server that takes webhooks."""

import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TRICKLE = object()


@contextmanager
def hook_server(*replies):
    """Answers with each status in turn, then with 200."""
    replies = list(replies)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            server.posts.append((self.path, self.headers, body))
            reply = replies.pop(0) if replies else 200
            with suppress(OSError):
                if reply is TRICKLE:
                    self.wfile.write(b"HTTP/1.1 ")
                    while True:
                        self.wfile.write(b" ")
                        time.sleep(0.01)
                self.wfile.write(b"HTTP/1.1 %d X\r\nLocation: /elsewhere\r\n\r\n" % reply)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.posts, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
