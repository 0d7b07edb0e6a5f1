"""A DNS server on loopback that lists the replicas, as Docker's and Kubernetes' do."""
import socket
import socketserver
import struct
import threading

HEADER_BYTES, TYPE_A, CLASS_INTERNET = 12, 1, 1
ANSWER_FLAGS, NO_SUCH_NAME, SAME_NAME = 0x8580, 3, 0xC000 | HEADER_BYTES


class Question(socketserver.BaseRequestHandler):
    def handle(self):
        query, channel = self.request
        name_end = query.index(0, HEADER_BYTES) + 1
        (kind,) = struct.unpack_from("!H", query, name_end)
        known = sorted(self.server.addresses.copy())
        answers = [
            struct.pack("!HHHIH", SAME_NAME, TYPE_A, CLASS_INTERNET, 5, 4) + socket.inet_aton(each)
            for each in (known if kind == TYPE_A else [])
        ]
        flags = ANSWER_FLAGS if known else ANSWER_FLAGS | NO_SUCH_NAME
        header = query[:2] + struct.pack("!5H", flags, 1, len(answers), 0, 0)
        question = query[HEADER_BYTES : name_end + 4]
        channel.sendto(header + question + b"".join(answers), self.client_address)


class Discovery(socketserver.UDPServer):
    """Answers every name with the set `addresses`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Question)
        self.addresses = set()
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
