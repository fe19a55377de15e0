"""The yardstick of the load benchmark: a synchronous FastAPI route that does nothing."""

from fastapi import FastAPI

app = FastAPI()


@app.get("/")
def trivial() -> dict[str, str]:
    return {"status": "ok"}
