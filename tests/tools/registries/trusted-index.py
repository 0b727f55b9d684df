"""Stands in for an index with trusted publishing, and for the token service of GitHub Actions.

It uses TLS, since uv exchanges tokens over nothing else. As on PyPI, an ID token can be exchanged once.
It prints its port, and adds the name of each uploaded file to `uploads`.
"""

import base64
import http.server
import itertools
import json
import os
import re
import ssl

TOKEN = "minted-token-52e8a1"
numbers = itertools.count()
used = set()


class Handler(http.server.BaseHTTPRequestHandler):
    def reply(self, status, value):
        body = json.dumps(value).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        if self.path == "/_/oidc/audience":
            self.reply(200, {"audience": "pypi"})
        elif self.path.startswith("/actions") and self.path.endswith("audience=pypi"):
            self.reply(200, {"value": f"identity-{next(numbers)}"})
        else:
            self.reply(404, {})

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.path == "/_/oidc/mint-token":
            identity = json.loads(body)["token"]
            if identity in used or not os.path.exists("has-publisher"):
                return self.reply(422, {"errors": [{"code": "invalid", "description": "no such publisher"}]})
            used.add(identity)
            self.reply(200, {"success": True, "token": TOKEN})
        elif self.path != "/legacy/":
            self.reply(404, {})
        elif self.headers["Authorization"] == "Basic " + base64.b64encode(f"__token__:{TOKEN}".encode()).decode():
            with open("uploads", "ab") as uploads:
                uploads.write(re.search(rb'filename="([^"]+)"', body)[1] + b"\n")
            self.reply(200, {})
        else:
            self.reply(403, {})


server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain("cert.pem", "key.pem")
server.socket = tls.wrap_socket(server.socket, server_side=True)
print(server.server_port, flush=True)
server.serve_forever()
