import http.client
import json
import socket

import pytest

from windram.processes.http_protocol import MAX_HEAD_BYTES

LONG_URL = b"GET /fleets/demo/availability?" + b"turbine=T01&" * 6000 + b" HTTP/1.1\r\nHost: localhost\r\n\r\n"
ENDLESS_HEADER = b"GET /health HTTP/1.1\r\nX-Note: ".ljust(MAX_HEAD_BYTES + 1, b"x")


@pytest.mark.parametrize("sent", [LONG_URL, ENDLESS_HEADER, b"hello\r\n\r\n"], ids=["url", "header", "not_http"])
def test_a_request_that_cannot_be_read_gets_a_problem_document(demo, sent):
    with socket.create_connection(("127.0.0.1", demo.base_url.port), timeout=30) as connection:
        connection.sendall(sent)
        answer = http.client.HTTPResponse(connection)
        answer.begin()
        assert (answer.status, answer.headers["Content-Type"]) == (400, "application/problem+json")
        assert json.load(answer)["code"] == "bad_request"


def test_a_body_does_not_count_as_headers(demo):
    body = b'{"failures": [3, 5, 8]}'.ljust(2 * MAX_HEAD_BYTES)
    assert demo.post("/weibull/fit", content=body, headers={"Content-Type": "application/json"}).status_code == 200
