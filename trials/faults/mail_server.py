"""A mail server on loopback, which can be made to fail."""

import asyncio
from collections import Counter
from email import message_from_bytes, policy
from email.message import Message
from typing import Any, Literal, Self

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope

Manner = Literal["well", "refusing connections", "hanging", "dying mid-message"]


class MailServer:
    def __init__(self, port: int) -> None:
        self.port, self.url = port, f"smtp://127.0.0.1:{port}"
        self.inbox: list[Message] = []
        self.offered = 0  # Messages that it was given, whether or not it took them.
        self.manner: Manner = "refusing connections"

    def __enter__(self) -> Self:
        self.become("well")
        return self

    def __exit__(self, *exception: object) -> None:
        self.become("refusing connections")

    def become(self, manner: Manner) -> None:
        if self.manner != "refusing connections":
            self.controller.stop()
        self.manner = manner
        if manner != "refusing connections":
            self.controller: Controller = Controller(
                self, "127.0.0.1", self.port, ready_timeout=60, server_hostname="localhost"
            )
            self.controller.start()

    def copies(self, about: str = "") -> Counter[str]:
        """How many times each message with this in its subject has come, by its identity."""
        return Counter(message["Message-ID"] for message in self.inbox if about in message["Subject"])

    async def handle_DATA(self, server: SMTP, session: Any, envelope: Envelope) -> str:
        self.offered += 1
        if self.manner == "well":
            self.inbox.append(message_from_bytes(envelope.original_content or b"", policy=policy.default))
            return "250 OK"
        if self.manner == "dying mid-message" and server.transport:
            server.transport.close()
        await asyncio.Event().wait()
        raise AssertionError
