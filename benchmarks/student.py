"""A scripted user. It speaks Streamlit's protocol as the canvas does, with no browser."""

import json
import random
import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from pmatmed.formats.links import pack
from pmatmed.model.edits import change_points
from pmatmed.model.generators import GENERATORS, generate
from pmatmed.model.instance import Instance

_TIMEOUT = 120
_FRAME, _QUICK, _AFTER_SLOW, _AFTER_CROWDED = 1 / 60, 0.4, 5, 30
"""Seconds, as in the app's channel.js. A browser also takes time to draw, so it asks less often."""


def connection(url: str) -> ClientConnection:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    return connect(address, max_size=None, proxy=None, open_timeout=_TIMEOUT, ping_interval=None)


def own_instance(number: int) -> Instance:
    """An instance for student `number`, with that number in every id."""
    instance = generate(GENERATORS[number % len(GENERATORS)], 40, 15, 5, number).scale_radii(1.2)
    for kind in ("clients", "facilities"):
        names = {p.id: {"id": f"student{number}-{p.id}"} for p in getattr(instance, kind)}
        instance = change_points(instance, kind, names)
    return instance


class Student:
    def __init__(self, socket: ClientConnection, instance: Instance) -> None:
        self._socket, self.instance = socket, instance
        self._sent = self._message_number = 0
        self._slow_until = self._crowded_until = 0.0
        self.previews = 0
        """How many drag previews were answered."""
        self._tab_id = ""
        self._tab: dict[str, Any] = {}
        self.data: dict[str, Any] = {}
        self.scene = ""
        self.received: list[bytes] = []
        self.send()
        self.send(type="address", page="", query={"i": pack(instance)})

    def send(self, **event: Any) -> float:
        """Rerun with this event, if any. Returns the seconds until the answer is complete."""
        message = BackMsg()
        message.rerun_script.SetInParent()
        if self._tab:
            self._sent, self._message_number = self._sent + bool(event), self._message_number + 1
            outbox = {
                "to": self._tab["name"],
                "sender": "student",
                "handshake": {},
                "message_number": self._message_number,
                "last_answer": self._tab["answer_number"],
                "scene_revisions": {"main-canvas": self.data.get("revision")},
                "events": [event | {"n": self._sent, "space": "main"}] if event else [],
            }
            widget = message.rerun_script.widget_states.widgets.add()
            widget.id, widget.json_value = self._tab_id, json.dumps({"outbox": outbox})
        start = time.perf_counter()
        self._socket.send(message.SerializeToString())
        self.received.clear()
        while True:
            self.received.append(raw := bytes(self._socket.recv(_TIMEOUT, decode=False)))
            answer = ForwardMsg.FromString(raw)
            component = answer.delta.new_element.bidi_component
            if component.id.endswith("memory"):
                self._tab_id, self._tab = component.id, json.loads(component.json)
            if component.id.endswith("main-canvas"):
                self.data = json.loads(component.json)
                self.scene = self.data["scene"] or self.scene
            if answer.WhichOneof("type") == "script_finished":
                now = time.perf_counter()
                self._crowded_until = now + _AFTER_CROWDED if self._tab["busy"] else now
                if event.get("passing") and now - start > _QUICK:
                    self._slow_until = now + _AFTER_SLOW
                return now - start

    def edit(self, rng: random.Random, dragging: float = 0) -> float:
        """Drag a client for `dragging` seconds. Returns the seconds from release to the answer."""
        client, shift = rng.choice(self.instance.clients), (rng.uniform(-2, 2), rng.uniform(-2, 2))

        def move(share: float, **how: bool) -> None:
            at = [(client.x or 0) + share * shift[0], (client.y or 0) + share * shift[1]]
            self.send(type="move", kind="clients", id=client.id, at=at, **how)

        release = time.perf_counter() + dragging
        while (now := time.perf_counter()) < release:
            if now >= max(self._slow_until, self._crowded_until):
                move(1 - (release - now) / dragging, passing=True)
                self.previews += 1
            time.sleep(max(0, min(_FRAME, release - time.perf_counter())))
        move(1)
        return time.perf_counter() - release

    def step(self, rng: random.Random) -> float:
        return self.send(type="step", step=f"{rng.choice(['filter', 'balls', 'result'])}.0")
