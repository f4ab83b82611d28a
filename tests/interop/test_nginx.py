"""The page behind Debian's nginx, set up with the manual's own lines."""
import http.client
import json
import re
import socket
import subprocess

from appliance import PROGRAM, ROOT, ApplianceCase, eventually, free_port


class BehindNginx(ApplianceCase):
    def setUp(self):
        super().setUp()
        self.start("demo", "--web", "tcp:127.0.0.1:0,name=house.example,proxy=127.0.0.1")
        subprocess.run([PROGRAM, "web", "password", "--state", self.folder / "state"], input=b"cellar door", check=True,
                       capture_output=True)
        location = re.search(r"location /meters/ {.*?}", (ROOT / "docs/web.md").read_text(), re.S)[0]
        self.public = free_port()
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {self.folder};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {folders} server {{"
            f"listen 127.0.0.1:{self.public}; {location.replace('8080', self.other_ports[-1])} }} }}")
        nginx = self.enterContext(subprocess.Popen(
            [ROOT / "build/servers/usr/sbin/nginx", "-p", self.folder, "-c", "nginx.conf", "-e", "nginx.log"]))
        self.addCleanup(nginx.terminate)
        with socket.socket() as probe:
            eventually(lambda: probe.connect_ex(("127.0.0.1", self.public)) == 0)

    def ask(self, method, path, body=None, caller="127.0.0.2", **headers):
        link = http.client.HTTPConnection("127.0.0.1", self.public, source_address=(caller, 0))
        self.addCleanup(link.close)
        site = f"house.example:{self.public}"
        link.request(method, "/meters/" + path, body and json.dumps(body),
                     {"Host": site, "Origin": f"http://{site}", **headers})
        return link.getresponse()

    def test_a_login_works_under_a_sub_path(self):
        self.assertNotRegex(self.ask("GET", "").read().decode(), '(src|href)="/')
        cookie = self.ask("POST", "api/v1/session", {"password": "cellar door"}).getheader("Set-Cookie")
        self.assertNotIn("Path", cookie)
        listed = self.ask("GET", "api/v1/meters", Cookie=cookie.split(";")[0])
        self.assertGreater(len(json.load(listed)), 30)

    def test_one_who_guesses_makes_no_other_wait(self):
        forged = [{"X-Forwarded-For": f"192.0.2.{host}"} for host in range(4)]
        codes = [self.ask("POST", "api/v1/session", {"password": "guess"}, **one).status for one in forged]
        self.assertEqual(codes, [403, 403, 403, 429])
        self.assertEqual(self.ask("POST", "api/v1/session", {"password": "cellar door"}, "127.0.0.3").status, 200)
