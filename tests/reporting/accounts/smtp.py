import socket
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Server:
    """Takes mail from one account, and keeps it. It refuses recipients for as long as `refusal` is set."""

    def __init__(self, port):
        self.url = f"smtp://npi:p%40ss%2Fword@127.0.0.1:{port}"
        self.inbox = []
        self.refusal = None

    def authenticate(self, server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"npi", b"p@ss/word"), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not session.authenticated:
            return "530 Sign in first"
        envelope.rcpt_tos.append(address)
        return self.refusal or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.inbox.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@contextmanager
def smtp_server():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Server(port)
    security = {"authenticator": server.authenticate, "auth_require_tls": False}
    controller = Controller(server, "127.0.0.1", port, server_hostname="localhost", **security)
    controller.start()
    try:
        yield server
    finally:
        controller.stop()
