import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.files import measurements

CONTENT = b"Cooling,Heating\n" + b"0,1\n" * 5000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        body = {"whole": CONTENT, "corrupt": CONTENT.replace(b"1", b"2"), "interrupted": CONTENT[:9000]}
        self.send_response(200 if self.server.mood in body else 404)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(body.get(self.server.mood, CONTENT))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as started:
        started.mood, started.requests, started.address = "whole", 0, f"http://127.0.0.1:{started.server_port}"
        only = measurements.Measurement("a.csv", f"{started.address}/a.csv", hashlib.sha256(CONTENT).hexdigest())
        monkeypatch.setattr(measurements, "measurements", lambda: {"a.csv": only})
        monkeypatch.setenv("GHXLAB_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=started.serve_forever, args=(0.02,), daemon=True).start()
        yield started
        started.shutdown()


def test_a_file_is_fetched_once_and_only_when_asked(server):
    assert (gx.measurement("a.csv"), server.requests) == (None, 0)
    assert main(["download"]) == main(["download", "--mirror", server.address]) == 0
    assert (gx.measurement("a.csv").read_bytes(), server.requests) == (CONTENT, 1)


@pytest.mark.parametrize(("mood", "words"), [("corrupt", "is corrupt"), ("interrupted", "failed"), ("absent", "404")])
def test_a_bad_download_leaves_nothing_and_can_be_repeated(server, tmp_path, capsys, mood, words):
    server.mood = mood
    assert main(["download"]) == 1
    assert words in capsys.readouterr().err
    assert not list((tmp_path / "data").iterdir())
    server.mood = "whole"
    assert main(["download"]) == 0


def test_another_file_of_the_same_name_is_neither_used_nor_lost(server, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "a.csv").write_text("mine")
    assert main(["download"]) == 1
    assert (tmp_path / "data" / "a.csv").read_text() == "mine"
    with pytest.raises(gx.InputError, match="is not the published file"):
        gx.measurement("a.csv")
