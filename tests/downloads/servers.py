"""A server on loopback that answers as the four services' documents say, with made-up rivers.

docs/downloads.md names those documents. Faults are added with `Server.fail`.
"""

import gzip
import json
import threading
from dataclasses import dataclass, field
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from tests.command import FLOODS

STATIONS = {"usgs": "01134500", "canada": "05BB001", "hubeau": "Y046403001", "nrfa": "39001"}
PEAKS_CSV = "year,flow (m3/s)\n" + "".join(f"{y},{v}\n" for y, v in enumerate(FLOODS, 2001))


@dataclass
class Request:
    path: str
    query: dict
    headers: dict


@dataclass
class Reply:
    """`cut` sends only so many bytes. Without a `length`, closing the connection ends the body."""

    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut: int | None = None
    length: bool = True

    @property
    def content(self):
        if isinstance(self.body, bytes):
            return self.body
        return (self.body if isinstance(self.body, str) else json.dumps(self.body)).encode()


def zipped(reply):
    return Reply(gzip.compress(reply.content), headers={"Content-Encoding": "gzip"})


class Server:
    """`files` are served by their paths. Every station has `floods`, from 2001, and `days` of
    daily flow. `largest_page` is the most rows that a page has, whatever is asked."""

    def __init__(self, tls=None):
        self.files, self.requests, self._faults = {}, [], []
        self.floods, self.days, self.largest_page = list(FLOODS), 800, 50_000
        self.unknown = set()
        self.connections = 0
        self.stopped = threading.Event()
        self._stamps = count(1)
        self._http = _Http(("127.0.0.1", 0), _Handler)
        self._http.owner = self
        if tls:
            self._http.socket = tls.wrap_socket(self._http.socket, server_side=True)
        self.address = f"http{'s' if tls else ''}://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=(0.005,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stopped.set()
        self._http.shutdown()
        self._http.server_close()

    def source(self, service, stations=None, **keys):
        """A config's source for one of the services here."""
        stations = stations or [STATIONS[service]]
        base = f"{self.address}/{service}"
        return {"service": service, "stations": stations, "base_url": base, **keys}

    def fail(self, fault, when="", times=10**9):
        """Spoil the answers whose address holds `when`. `fault` is a reply, or a function of the
        right one."""
        self._faults.append([fault, when, times])

    def mend(self):
        self._faults.clear()

    def answer(self, target, headers):
        parts = urlsplit(target)
        request = Request(parts.path, dict(parse_qsl(parts.query)), headers)
        self.requests.append(request)
        reply = self._right_reply(request)
        for entry in self._faults:
            fault, when, times = entry
            if when in target and times:
                entry[2] -= 1
                return fault(reply) if callable(fault) else fault
        return reply

    def _right_reply(self, request):
        if request.path in self.files:
            file = self.files[request.path]
            return file(request) if callable(file) else Reply(file)
        service, _, path = request.path[1:].partition("/")
        if service not in STATIONS:
            return Reply("<html>Not found</html>", 404)
        return getattr(self, f"_{service}")(path, request)

    def _daily(self):
        first = date(2016, 1, 1) - timedelta(self.days)
        return [(first + timedelta(n), round(10.125 + n % 97, 3)) for n in range(self.days)]

    def _link(self, request, **changes):
        return f"{self.address}{request.path}?{urlencode(request.query | changes)}"

    def _features(self, request, rows, marker, largest, counted):
        limit, start = int(request.query.get("limit", 10)), int(request.query.get(marker, 0))
        if limit > largest:
            return Reply({"code": "InvalidParameterValue", "description": "Limit exceeded"}, 400)
        end = start + min(limit, self.largest_page)
        point = {"type": "Point", "coordinates": [-71.75, 44.5]}
        features = [
            {"type": "Feature", "id": f"row-{place}", "geometry": point, "properties": row}
            for place, row in enumerate(rows[start:end], start)
        ]
        links = [{"rel": "self", "href": self._link(request)}]
        if end < len(rows):
            links.append({"rel": "next", "href": self._link(request, **{marker: end})})
        page = {"type": "FeatureCollection", "features": features, "links": links}
        page |= {"numberReturned": len(features), "timeStamp": f"T{next(self._stamps)}"}
        return Reply(page | ({"numberMatched": len(rows)} if counted else {}))

    def _usgs(self, path, request):
        query, collection = request.query, path.split("/")[1]
        site = query.get("id") or query["monitoring_location_id"]
        common = {"monitoring_location_id": site, "time_series_id": "a08", "qualifier": None}
        common |= {"parameter_code": "00060", "unit_of_measure": "ft^3/s"}
        common |= {"last_modified": f"T{next(self._stamps)}"}
        if collection == "monitoring-locations":
            about = {"id": site, "monitoring_location_number": site[5:], "drainage_area": 75.2}
            rows = [about | {"monitoring_location_name": "MADE-UP RIVER AT VICTORY, VT"}]
        elif collection == "peaks":
            rows = [
                common | {"time": f"{year}-04-06", "water_year": year, "value": str(value)}
                for year, value in enumerate(self.floods, 2001)
            ]
            rows[0]["qualifier"] = ["ESTIMATED", "REGULATED"]
            rows += [row | {"parameter_code": "00065", "value": "4.5"} for row in rows]
        else:
            common |= {"statistic_id": "00003", "approval_status": "Approved"}
            rows = [common | {"time": str(day), "value": str(v)} for day, v in self._daily()]
            rows[-1] |= {"approval_status": "Provisional"}
            rows += [row | {"statistic_id": "00001", "value": "9999"} for row in rows]
        for key in ("parameter_code", "statistic_id"):
            rows = [row for row in rows if key not in query or row[key] == query[key]]
        rows = [] if site[5:] in self.unknown else rows[1::2] + rows[::2]
        return self._features(request, rows, "cursor", 50_000, counted=False)

    def _canada(self, path, request):
        number, collection = request.query["STATION_NUMBER"], path.split("/")[1]
        common = {"STATION_NUMBER": number, "STATION_NAME": "MADE-UP RIVER AT BANFF"}
        if collection == "hydrometric-stations":
            rows = [common | {"DRAINAGE_AREA_GROSS": float(np.float32(2209.6))}]
        elif collection == "hydrometric-annual-peaks":
            kinds = [("Discharge", "Maximum", 1), ("Discharge", "Minimum", 0.01)]
            rows = [
                common
                | {"IDENTIFIER": f"{number}.{year}.{kind}", "DATE": f"{year}-06-14T03:15"}
                | {"DATA_TYPE_EN": kind, "PEAK_CODE_EN": code, "PEAK": v * part, "SYMBOL_EN": None}
                for kind, code, part in [*kinds, ("Water Level", "Maximum", 0.02)]
                for year, v in enumerate(self.floods, 2001)
            ]
            rows[0] |= {"SYMBOL_EN": "Estimated", "DATE": None}
        else:
            rows = [
                common
                | {"DATE": str(day), "DISCHARGE": float(np.float32(value + 0.1)), "LEVEL": 1.5}
                | {"DISCHARGE_SYMBOL_EN": None, "LEVEL_SYMBOL_EN": None}
                for day, value in self._daily()
            ]
            rows[-1]["DISCHARGE_SYMBOL_EN"] = "Ice Conditions"
        rows = [] if number in self.unknown else rows
        return self._features(request, rows, "offset", 10_000, counted=True)

    def _hubeau(self, path, request):
        query = request.query
        code = query.get("code_entite") or query.get("code_station") or query["code_site"]
        if path == "referentiel/stations":
            rows = [{"code_site": code[:8], "code_station": code, "libelle_cours_eau": "La Têt"}]
            rows[0]["libelle_station"] = "La Têt à Nulle-Part"
        elif path == "referentiel/sites":
            rows = [{"code_site": code, "libelle_site": "La Têt en amont", "surface_bv": 974.0}]
        else:
            common = {"code_site": code[:8], "code_station": code[:8] + "01", "code_statut": 16}
            common |= {"code_qualification": 20, "latitude": 42.5, "longitude": 2.5}
            common |= {"grandeur_hydro_elab": query["grandeur_hydro_elab"]}
            common |= {"date_prod": f"T{next(self._stamps)}"}
            first, last = query.get("date_debut_obs_elab", ""), query.get("date_fin_obs_elab", "9")
            rows = [
                common | {"date_obs_elab": str(day), "resultat_obs_elab": value * 1000}
                for day, value in self._daily()
                if first <= str(day) <= last
            ]
            for row in rows[-1:]:
                row["code_qualification"] = 12
            if len(code) == 8:
                rows += [row | {"code_station": None, "resultat_obs_elab": 5.0} for row in rows]
        rows = [] if code in self.unknown else rows
        start = int(query.get("cursor", 0))
        end = start + min(int(query.get("size", 1000)), self.largest_page)
        if end > self.depth and start:
            return Reply({"message": "profondeur d'accès dépassée"}, 400)
        following = self._link(request, cursor=end) if end < len(rows) else None
        page = {"count": len(rows), "first": self._link(request), "prev": None, "next": following}
        page |= {"api_version": "2.0.1", "data": rows[start:end]}
        return Reply(page, 206 if following else 200)

    depth = 20_000

    def _nrfa(self, path, request):
        query = request.query
        if query["station"] in self.unknown:
            return Reply("Invalid station: no such id", 400)
        station = {"id": int(query["station"]), "name": "Made-up at Kingston"}
        stamp = {"timestamp": f"T{next(self._stamps)}"}
        if path == "station-info":
            station |= {"river": "Made-up", "catchment-area": 9948.0}
            station |= {"latitude": 51.415, "longitude": -0.308}
            station |= {"peak-flow-rejected-amax-years": {"excluded-years": [2002]}}
            return Reply(stamp | {"data": [station]})
        kind = {"id": query["data-type"], "name": "Flow", "units": "m3/s"}
        pairs = [(f"{y}-12-24T08:45:00", v) for y, v in enumerate(self.floods, 2001)]
        if kind["id"] == "gdf":
            pairs = [(str(day), value) for day, value in self._daily()]
        if query.get("flags") == "true":
            pairs[-1] = (pairs[-1][0], [pairs[-1][1], "E"])
        stream = [item for pair in pairs for item in pair]
        return Reply(stamp | {"station": station, "data-type": kind, "data-stream": stream})


class _Http(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        """Clients hang up on purpose."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.owner.connections += 1

    def do_GET(self):
        owner = self.server.owner
        reply = owner.answer(self.path, dict(self.headers))
        if reply == "silence":
            owner.stopped.wait()
        elif reply == "trickle":
            self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
            while not owner.stopped.wait(0.01):
                self.wfile.write(b".")
        elif reply != "hang up":
            return self._send(reply)
        self.close_connection = True

    def _send(self, reply):
        content = reply.content
        self.send_response_only(reply.status)
        for name, value in reply.headers.items():
            self.send_header(name, value)
        if reply.length:
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: reply.cut])
        if reply.cut is not None or not reply.length:
            self.close_connection = True
