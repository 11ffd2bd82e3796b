"""A scripted user. It speaks Streamlit's protocol as the canvas does, with no browser."""

import json
import random
import time
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection
from threading import Thread
from typing import Any
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from pmatmed.formats.links import pack
from pmatmed.model.edits import change_points
from pmatmed.model.generators import GENERATORS, generate
from pmatmed.model.instance import Instance

_TIMEOUT = 120
_FRAME, _QUICK, _PAUSE = 1 / 60, 0.4, 5
"""Seconds, as in the app's previews.js."""


def connection(url: str, cookie: str = "") -> ClientConnection:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    headers = {"Cookie": cookie} if cookie else {}
    return connect(
        address,
        additional_headers=headers,
        max_size=None,
        proxy=None,
        open_timeout=_TIMEOUT,
        ping_interval=None,
    )


def own_instance(number: int) -> Instance:
    """An instance for student `number`, with that number in every id."""
    instance = generate(GENERATORS[number % len(GENERATORS)], 40, 15, 5, number).scale_radii(1.2)
    for kind in ("clients", "facilities"):
        names = {p.id: {"id": f"student{number}-{p.id}"} for p in getattr(instance, kind)}
        instance = change_points(instance, kind, names)
    return instance


class Student:
    def __init__(self, url: str, socket: ClientConnection, instance: Instance) -> None:
        self._url, self._socket, self.instance = urlsplit(url), socket, instance
        self._sent = self._message_number = 0
        self._paused_until = 0.0
        self._step: dict[str, Any] = {}
        """A step that is held back until the next message, as the browser holds it."""
        self._stage = "instance"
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
            events = [
                each | {"n": self._sent + place, "space": "main"}
                for place, each in enumerate(filter(None, [self._step, event]), 1)
            ]
            self._sent, self._step = self._sent + len(events), {}
            self._message_number += 1
            outbox = {
                "to": self._tab["name"],
                "sender": "student",
                "handshake": {},
                "message_number": self._message_number,
                "last_answer": self._tab["answer_number"],
                "scene_revisions": {"main-canvas": self.data.get("revision")},
                "events": events,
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
                self._tab_id, self._tab = component.id, json.loads(component.json)["payload"]
            if component.id.endswith("main-canvas"):
                self.data = json.loads(component.json)["payload"]
                self.scene = self.data["scene"] or self.scene
            if answer.WhichOneof("type") == "script_finished":
                return time.perf_counter() - start

    def preview_request(self, edit: dict[str, Any]) -> dict[str, Any]:
        source = {"to": self._tab["name"], "space": "main", "revision": self.data["revision"]}
        parts = {"stage": self._stage, "layers": [], "inside": self._stage == "result"}
        return {"edit": edit, **source, **parts}

    def _preview(self, edit: dict[str, Any]) -> None:
        start = time.perf_counter()
        with closing(HTTPConnection(self._url.netloc, timeout=_TIMEOUT)) as link:
            body = json.dumps(self.preview_request(edit))
            link.request("POST", f"{self._url.path}/pmatmed/preview", body)
            (response := link.getresponse()).read()
        self.previews += response.status == HTTPStatus.OK
        if (
            response.status == HTTPStatus.SERVICE_UNAVAILABLE
            or time.perf_counter() - start > _QUICK
        ):
            self._paused_until = time.perf_counter() + _PAUSE

    def edit(self, rng: random.Random, dragging: float = 0) -> float:
        """Drag a client for `dragging` seconds. Returns the seconds from release to the answer."""
        client, shift = rng.choice(self.instance.clients), (rng.uniform(-2, 2), rng.uniform(-2, 2))

        def move(share: float) -> dict[str, Any]:
            at = [(client.x or 0) + share * shift[0], (client.y or 0) + share * shift[1]]
            return {"type": "move", "kind": "clients", "id": client.id, "at": at}

        def drag() -> None:
            while (now := time.perf_counter()) < release:
                if now >= self._paused_until:
                    self._preview(move(1 - (release - now) / dragging))
                time.sleep(max(0, now + _FRAME - time.perf_counter()))

        # As in a browser, the release does not wait for the preview that is under way.
        release = time.perf_counter() + dragging
        (previews := Thread(target=drag)).start()
        time.sleep(dragging)
        self.send(**move(1))
        seconds = time.perf_counter() - release
        previews.join()
        return seconds

    def step(self, rng: random.Random) -> None:
        self._stage = rng.choice(["filter", "balls", "result"])
        self._step = {"type": "step", "step": f"{self._stage}.0"}
