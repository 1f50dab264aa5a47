import socket
import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from ipaddress import ip_address

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec


class Server:
    """Takes mail from one account, and keeps it. While set, `refusal` answers RCPT and `late_refusal` DATA."""

    def __init__(self, port):
        self.url = f"smtp://npi:p%40ss%2Fword@127.0.0.1:{port}"
        self.inbox = []
        self.refusal = self.late_refusal = None

    def authenticate(self, server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"npi", b"p@ss/word"), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not session.authenticated:
            return "530 Sign in first"
        envelope.rcpt_tos.append(address)
        return self.refusal or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.late_refusal:
            return self.late_refusal
        self.inbox.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def self_signed(path):
    """Write a key and its certificate for 127.0.0.1, and give a server's TLS context that uses them."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test mail server")
    now, day = datetime.now(UTC), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + certificate.public_bytes(pem))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


@contextmanager
def smtp_server(**tls):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Server(port)
    security = {"authenticator": server.authenticate, "auth_require_tls": False, **tls}
    controller = Controller(server, "127.0.0.1", port, server_hostname="localhost", **security)
    controller.start()
    try:
        yield server
    finally:
        controller.stop()
