"""The router that every route family uses: it holds a key to its fleets, and names operations."""

from fastapi import APIRouter


def family_router(tag: str, prefix: str = "") -> APIRouter:
    """A route's function name is its operation id, and its docstring its description."""
    return APIRouter(prefix=prefix, tags=[tag], generate_unique_id_function=lambda route: route.name)
