"""A schedule's id and a factor's key are stored with their issuer in front, as `issuer/code`."""


def qualified(issuer: str, code: str) -> str:
    return f"{issuer}/{code}"


def issuer_of(key: str) -> str:
    return key.partition("/")[0]


def without_issuer(key: str) -> str:
    return key.partition("/")[2]
