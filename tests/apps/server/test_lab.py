import json
import urllib.request

from servers import running


def test_lab_serves_a_copy_of_the_lessons(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_TOKEN", "secret")
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path / "runtime"))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with running("lab", str(tmp_path / "mine")) as address:
        listing = json.load(direct.open(f"{address}/api/contents/lessons?token=secret"))
    assert "01-tour.ipynb" in [entry["name"] for entry in listing["content"]]
    assert (tmp_path / "mine" / "examples" / "wehrli.toml").is_file()
