"""The origin of a URL: its scheme, host and port, spelt one way so that two can be compared."""

import re

# Narrower than RFC 3986 on purpose. With no user name, backslash, space or fragment, every parser finds the same host.
_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[a-z0-9._-]+|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?(?:[/?][!\"$-\[\]-~]*)?",
    re.IGNORECASE | re.ASCII,
)
_USUAL_PORTS = {"http": 80, "https": 443}
_LAST_PORT = 65_535


def origin_of(url: str) -> str:
    """In lower case, and without the port where that is the scheme's usual one."""
    parts = _URL.fullmatch(url)
    if parts is None or not 0 < int(parts["port"] or 1) <= _LAST_PORT:
        raise ValueError(
            "write a URL such as https://cmms.example.com:8443/hook, in ASCII and with no user name, space or fragment"
        )
    scheme, host = parts["scheme"].lower(), parts["host"].lower()
    port = int(parts["port"] or _USUAL_PORTS[scheme])
    return f"{scheme}://{host}" if port == _USUAL_PORTS[scheme] else f"{scheme}://{host}:{port}"


def require_origin(text: str) -> str:
    """The origin, if the text is no more than one. A path would seem to narrow what is allowed, and does not."""
    if _URL.fullmatch(text) is None or re.search(r"[/?]", text.partition("://")[2].removesuffix("/")):
        raise ValueError("write an origin such as https://cmms.example.com:8443, with no path, user name or wildcard")
    return origin_of(text)


def is_listed(url: str, origins: list[str]) -> bool:
    """Whether the URL lies on one of these origins."""
    return origin_of(url) in map(origin_of, origins)
