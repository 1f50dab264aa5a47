"""Decides whether a request's forwarded headers are believed, before anything reads them."""

from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponseBase

from config.exposure import NO_PUBLIC_DEMO
from reporting.ui.middleware import Handler

FORWARDED = ("HTTP_FORWARDED", "HTTP_VIA", "HTTP_X_FORWARDED_", "HTTP_X_REAL_IP")


def trust_only_proxies(get_response: Handler) -> Handler:
    """Anyone can send these headers, and could otherwise choose the address that a rate limit counts."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        peer, forwarded = _peer(request), [name for name in request.META if name.startswith(FORWARDED)]
        if settings.DEMO and (forwarded or not peer.is_loopback):
            raise DisallowedHost(NO_PUBLIC_DEMO)
        if not any(peer in network for network in settings.PROXIES):
            for name in forwarded:
                del request.META[name]
        return get_response(request)

    return middleware


def _peer(request: HttpRequest) -> IPv4Address | IPv6Address:
    """A Unix socket's peer has no address, and is on this machine."""
    return ip_address(request.META.get("REMOTE_ADDR") or "127.0.0.1")
