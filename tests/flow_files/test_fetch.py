"""The real dataretrieval package, against a stand-in for the Water Data API on the loopback address."""

import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

dataretrieval = pytest.importorskip("dataretrieval")


def page(*readings, more=False):
    fixed = {"monitoring_location_id": "USGS-01234567", "parameter_code": "00060", "statistic_id": "00003"}
    fixed |= {"time_series_id": "ab12", "unit_of_measure": "ft^3/s", "approval_status": "Approved"}
    features = [
        {"id": f"id{day}", "properties": fixed | {"time": f"2021-01-{day:02}", "value": value, "qualifier": qualifier}}
        for day, value, qualifier in readings
    ]
    links = [{"rel": "next", "href": f"items?cursor={readings[-1][0]}"}] if more else []
    return 200, json.dumps({"type": "FeatureCollection", "features": features, "links": links})


class Service(BaseHTTPRequestHandler):
    """Gives its replies in turn, and then the last one again."""

    def do_GET(self):
        status, body = self.server.replies[min(len(self.server.asked), len(self.server.replies) - 1)]
        self.server.asked.append(urlsplit(self.path))
        if status is None:  # the connection drops
            return
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def service(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Service) as server:
        server.replies, server.asked = [page()], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        settings = dataretrieval.waterdata.WaterdataConfiguration(
            base_url=f"http://127.0.0.1:{server.server_port}", retries=0
        )
        with dataretrieval.configure(settings):
            yield server
        server.shutdown()


def test_every_page_is_saved_and_reads_back(cli, service, tmp_path):
    service.replies = [
        page((3, None, ["ICE"]), (1, "100", None), more=True),
        page((2, "200", ["ESTIMATED", "ICE"]), more=True),
        page((4, "-30", None)),
    ]
    outcome = cli("flows", "fetch", "01234567", "--start", "2021-01-01")
    assert outcome.code == 0 and "4 daily values" in outcome.out
    assert service.asked[0].path.endswith("/collections/daily/items") and len(service.asked) == 3
    query = {key: values[0] for key, values in parse_qs(service.asked[0].query).items()}
    asked = [query[key] for key in ("monitoring_location_id", "parameter_code", "statistic_id", "time")]
    assert asked == ["USGS-01234567", "00060", "00003", "2021-01-01/.."]
    assert [path.name for path in tmp_path.iterdir()] == ["usgs_01234567.csv"]
    assert "2021-01-04,-30.0," in (tmp_path / "usgs_01234567.csv").read_text()
    summary = json.loads(cli("flows", "usgs_01234567.csv", "--json").out)
    assert (summary["days"], summary["missing_days"], summary["estimated_share"]) == (3, 1, 1 / 3)
    assert summary["mean_m3s"] == pytest.approx(90 * 0.3048**3)


def test_an_empty_reply_saves_nothing(cli, tmp_path):
    outcome = cli("flows", "fetch", "USGS-01234567")
    assert outcome.code == 2 and "no daily mean discharge for site 01234567" in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("after_a_page", [False, True])
@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((400, '{"code": "InvalidQuery", "description": "no such key"}'), "no such key"),
        ((429, ""), "429"),
        ((None, ""), "disconnected"),
        ((503, "down"), "503"),
        ((200, "<html>sign in</html>"), "failed"),
    ],
)
def test_a_failure_leaves_the_earlier_file(cli, service, tmp_path, reply, words, after_a_page):
    service.replies = [page((1, "100", None), more=True)] * after_a_page + [reply]
    (tmp_path / "mine.csv").write_text("earlier")
    outcome = cli("flows", "fetch", "01234567", "--out", "mine.csv", "--replace")
    assert outcome.code == 1 and words in outcome.err and "nothing was saved" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["Heise"], "not a USGS site number"),
        (["6037500"], "leading zero"),
        (["01234567", "--start", "1/2/2021"], "1995-10-01"),
        (["01234567", "--start", "2021-01-02", "--end", "2021-01-01"], "before the start"),
        (["01234567", "--out", "mine.csv"], "--replace"),
    ],
)
def test_bad_input_is_refused_before_any_request(cli, service, tmp_path, arguments, words):
    (tmp_path / "mine.csv").write_text("earlier")
    outcome = cli("flows", "fetch", *arguments)
    assert outcome.code == 2 and words in outcome.err and not service.asked


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "dataretrieval", None)
    outcome = cli("flows", "fetch", "01234567")
    assert outcome.code == 2 and "[fetch]" in outcome.err
