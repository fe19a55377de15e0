"""A receiver of webhooks, on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

REPLY = "the receiver's private reply"


class Receiver:
    """Answers with `statuses` in turn, and then with 200. A status of None never answers."""

    def __init__(self, *statuses, location=None):
        self.requests = []
        self._closing = threading.Event()
        statuses, receiver = list(statuses), self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                receiver.requests.append((dict(self.headers), self.rfile.read(int(self.headers["Content-Length"]))))
                if (status := statuses.pop(0) if statuses else 200) is None:
                    receiver._closing.wait()
                    return
                self.send_response(status, REPLY)
                self.send_header("Location", location or "/")
                self.end_headers()
                self.wfile.write(REPLY.encode())

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.origin = f"http://127.0.0.1:{self._server.server_port}"
        self.url = f"{self.origin}/hook"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def messages(self, secret=None):
        """With a secret, each signature is verified too."""
        for headers, body in self.requests if secret else ():
            Webhook(secret).verify(body, headers)
        return [json.loads(body) for _, body in self.requests]
