import json
import logging
import sys

from windram.logs import JsonFormatter


def test_a_line_is_one_json_object_with_secrets_masked():
    try:
        raise ConnectionError("postgresql://windram:hunter2@db/windram\nrefused")
    except ConnectionError:
        record = logging.makeLogRecord({"msg": "no way in with %s", "args": ("hunter2",), "exc_info": sys.exc_info()})
    record.job_id = "17"
    line = JsonFormatter(["hunter2"]).format(record)
    assert "hunter2" not in line
    assert "\n" not in line
    assert json.loads(line).items() >= {"message": "no way in with ***", "job_id": "17"}.items()
