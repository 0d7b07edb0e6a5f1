"""A bad network between a client and a daemon, for the tests of the clients."""
import contextlib
import re
import select
import socket
import socketserver
import threading
import time


def refusal(status, retry_after=None):
    """A fault: the relay answers by itself, as a balancer would."""
    wait = f"Retry-After: {retry_after}\r\n" if retry_after else ""
    return f"HTTP/1.1 {status} No\r\n{wait}Connection: close\r\nContent-Length: 0\r\n\r\n".encode()


class Handler(socketserver.BaseRequestHandler):
    def handle(self):
        with contextlib.suppress(OSError):
            with socket.create_connection(("127.0.0.1", self.server.daemon_port)) as daemon:
                self.carry(self.request, daemon)

    def carry(self, client, daemon):
        fault, answer = None, b""
        while True:
            source = select.select([client, daemon], [], [])[0][0]
            if not (piece := source.recv(1 << 16)):
                return
            if source is daemon:
                answer += piece
                if cut := fault and fault.search(answer):
                    return client.sendall(answer[len(answer) - len(piece) : cut.end()])
                client.sendall(piece)
                continue
            if line := re.match(rb"(GET|POST) \S+", piece):
                fault, answer = self.server.note(line[0].decode()), b""
            if isinstance(fault, bytes):
                client.sendall(fault)
                while client.recv(1 << 16):
                    pass
                return
            daemon.sendall(piece)


class Relay(socketserver.ThreadingTCPServer):
    """Each fault is (text, effect), and strikes the next request whose first line has that text.

    An effect is a refusal(), or a pattern: the connection breaks where the answer first matches it.
    """

    daemon_threads = True

    def __init__(self, daemon, *faults):
        super().__init__(("127.0.0.1", 0), Handler)
        self.daemon_port, self.faults, self.requests = daemon.port, list(faults), []
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def note(self, line):
        self.requests.append((time.monotonic(), line))
        if self.faults and self.faults[0][0] in line:
            return self.faults.pop(0)[1]

    def __exit__(self, failure, *_):
        self.shutdown()
        self.server_close()
        assert failure or not self.faults, "a fault never struck"


LOST_ANSWER = ("POST", re.compile(b"^"))
BROKEN_STREAM = ("/events", re.compile(rb'(?s)(event: sweep.*?){2}"off_n'))
BROKEN_DOWNLOAD = ("/result", re.compile(rb"(?s)\r\n\r\n.{100}"))
