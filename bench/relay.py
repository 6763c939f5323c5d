"""A stretch of network between two nodes on loopback."""

import queue
import socket
import threading
import time

CHUNK_BYTES = 64 << 10
QUEUED_CHUNKS = 256


class Relay:
    """Counts the bytes that pass, and how often the caller speaks again after an answer. It can delay and slow them."""

    def __init__(self, target: str, round_trip: float = 0, bytes_per_second: float = float("inf")) -> None:
        host, port = target.split(":")
        self.target = host, int(port)
        self.round_trip, self.bytes_per_second = round_trip, bytes_per_second
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.bytes = self.round_trips = 0
        self.answered = True
        self.lock = threading.Lock()
        self.open = threading.Event()
        self.open.set()
        # For each direction, when the line has sent all that it was given.
        self.free_at = {True: 0.0, False: 0.0}
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        while True:
            caller = self.listener.accept()[0]
            called = socket.create_connection(self.target)
            for source, sink, from_caller in (caller, called, True), (called, caller, False):
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                line: queue.Queue[tuple[float, bytes]] = queue.Queue(QUEUED_CHUNKS)
                threading.Thread(target=self.take, args=(source, line, from_caller), daemon=True).start()
                threading.Thread(target=self.deliver, args=(line, sink), daemon=True).start()

    def take(self, source: socket.socket, line: "queue.Queue[tuple[float, bytes]]", from_caller: bool) -> None:
        try:
            while data := source.recv(CHUNK_BYTES):
                self.open.wait()
                with self.lock:
                    self.bytes += len(data)
                    self.round_trips += from_caller and self.answered
                    self.answered = not from_caller
                    sent = self.free_at[from_caller] = max(self.free_at[from_caller], time.monotonic()) + len(data) / self.bytes_per_second
                line.put((sent + self.round_trip / 2, data))
        except OSError:
            pass
        line.put((0, b""))

    @staticmethod
    def deliver(line: "queue.Queue[tuple[float, bytes]]", sink: socket.socket) -> None:
        try:
            for arrival, data in iter(line.get, (0, b"")):
                time.sleep(max(0, arrival - time.monotonic()))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
        except OSError:
            pass
