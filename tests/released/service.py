"""A conversation with the real service, on a simulated clock, to see the socket's fields."""

import contextlib
import json
import socket

from edge.service.service import Service
from edge.settings import Settings
from fpga_bridge import Link
from sim.rider import SyntheticRider
from sim.rider.source import RiderSource
from sim.rig import Rig
from tests.released.surface import keys


def socket_fields(folder, profile):
    settings = Settings.from_table(
        {
            "service": {"profile": str(profile), "socket": str(folder / "s")},
            "records": {"folder": str(folder), "keep_free_mb": 0},
        }
    )
    requests = [
        {"do": "status"},
        {"do": "inhibit", "reason": "Testing."},
        {"do": "inhibit", "reason": None},
        {"do": "note", "text": "A note."},
        {"do": "arm", "hold": True},
        {"do": "stop"},
        {"do": "disarm"},
        {"do": "clear"},
        {"do": "use_profile", "path": str(profile), "rider": "R01"},
        {"do": "use_profile", "path": str(profile), "rider": "R01", "settings": {}},
        {"do": "guide", "direction": "back"},
        {"do": "guide", "direction": None},
        {"do": "answer_call"},
        {"do": "watch"},
    ]
    rig = Rig()
    service = Service(settings, RiderSource(SyntheticRider(3)), Link(rig.port))
    with contextlib.closing(service), socket.socket(socket.AF_UNIX) as client:
        client.connect(settings.service.socket)
        client.setblocking(False)

        def step():
            service.step(rig.time_s)
            rig.advance()
            with contextlib.suppress(BlockingIOError):
                return [json.loads(line) for line in client.recv(1 << 20).splitlines()]
            return []

        for _ in range(150):
            step()
        for request in requests:
            client.sendall(b'{"do": "ping"}\n' + json.dumps(request | {"id": 1}).encode() + b"\n")
            while not (messages := step()):
                pass
            assert messages[0]["id"] == 1  # so the ping was understood: it has no reply
            if messages[0]["ok"]:
                yield f"socket request {request['do']} with {', '.join(request)}"
            if request["do"] == "status":
                yield from keys("socket reply", messages[0], 3)
        yield from keys("socket update", step()[0], 1)
