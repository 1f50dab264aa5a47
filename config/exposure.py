"""Who can reach the site, and what that rules out. It does not import Django, so a start can check it first."""

import os
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from urllib.parse import urlsplit

from config.addresses import site_url
from config.errors import StartupError

NO_PUBLIC_DEMO = "Anyone can sign in to the demo, so it runs only on loopback, with no proxy."


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def is_https() -> bool:
    return site_url().startswith("https:")


def proxies() -> list[IPv4Network | IPv6Network]:
    """Whose forwarded headers are believed. The site speaks no TLS itself, so an https address implies a proxy."""
    listed = os.environ.get("NPI_PROXIES", "").strip() or ("127.0.0.1, ::1" if is_https() else "")
    try:
        return [ip_network(each) for each in listed.replace(",", " ").split()]
    except ValueError:
        raise StartupError(
            f"NPI_PROXIES is {listed!r}. Set it to IP addresses or networks, such as 10.0.0.5, 10.0.1.0/24."
        ) from None


def is_public() -> bool:
    return bool(proxies()) or not is_loopback(urlsplit(site_url()).hostname or "")


def is_demo() -> bool:
    if os.environ.get("NPI_DEMO") != "1":
        return False
    if is_public():
        raise StartupError(f"{NO_PUBLIC_DEMO} Unset SITE_URL and NPI_PROXIES, or run a real site.")
    return True


def given_key() -> str:
    """SECRET_KEY, which a public site holds to the standard of `check --deploy`."""
    key = os.environ.get("SECRET_KEY", "")
    is_weak = len(key) < 50 or len(set(key)) < 5 or key.startswith("django-insecure-")
    if key and is_weak and is_public():
        raise StartupError(
            "SECRET_KEY is too easy to guess for a site that others can reach. Use at least 50 random characters, "
            "such as `openssl rand -hex 32` prints, or unset it to use the key in the data folder."
        )
    return key


def check_listening_on(host: str) -> None:
    """Beyond loopback, nothing is left to a default."""
    if is_loopback(host):
        return
    if is_demo():
        raise StartupError(f"{NO_PUBLIC_DEMO} Leave out --host, or run a real site.")
    if not is_public() or not os.environ.get("SITE_URL", "").strip():
        raise StartupError(
            f"To listen on {host}, set SITE_URL to the address that people will use, such as https://npi.example.com. "
            "The site answers to no other name."
        )
    if is_https() and not os.environ.get("NPI_PROXIES", "").strip():
        raise StartupError(f"To listen on {host}, set NPI_PROXIES to the IP address of the proxy that provides https.")
