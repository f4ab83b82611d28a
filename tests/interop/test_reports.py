"""Reports as a spreadsheet library reads them, and on their way to real servers, each of which first fails half-way."""
import base64
import email
import getpass
import glob
import http.server
import json
import logging
import os
import socket
import ssl
import subprocess
import threading
from datetime import datetime
from pathlib import Path

import openpyxl
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from appliance import PROGRAM, ROOT, ApplianceCase, eventually, free_port

PASSWORD = 'se"cr\\et w:rd'
SERVERS = ROOT / "build/servers/usr/sbin"
JANUARY = "00012345_bill_2040-01.csv"
logging.disable()


class ReportCase(ApplianceCase):
    """A meter that has counted 1.5 m3 in January 2040, by its own stored values."""

    def setUp(self):
        super().setUp()
        self.inbox = self.folder / "in box"
        self.inbox.mkdir()
        (self.folder / "password").write_text(PASSWORD + "\n")
        records = "0413 B80B0000 4413 E8030000 426C FF4C 840113 C4090000 82016C 1F51".replace(" ", "")
        body = "44745278563412" + "0507" + "7A01000000" + records
        (self.folder / "air").write_text(f"{len(body) // 2:02X}{body}\n")
        self.process = None
        self.start_at("2040-02-10 12:00")
        eventually(lambda: "12345678" in self.command("meters", "list"))
        self.command("meters", "set", "12345678", "--name", '=Flat "1"; Müller')

    def start_at(self, moment):
        if self.process:
            self.process.terminate()
            self.process.wait()
        faked = {"LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0], "FAKETIME": f"@{moment}:00",
                 "DONT_FAKE_MONOTONIC": "1", "TZ": "UTC", "PATH": os.environ["PATH"]}
        self.process = self.enterContext(subprocess.Popen(
            [PROGRAM, "run", "--state", self.folder / "state", "--serial-number", "00012345", "--install", "--radio",
             f"hex:{self.folder}/air"],
            stdout=subprocess.PIPE, stderr=self.enterContext(open(self.folder / "log", "a")), env=faked))
        self.addCleanup(self.process.terminate)
        self.process.stdout.readline()

    def attempt(self, *words):
        return subprocess.run([PROGRAM, *words, "--state", self.folder / "state"], text=True, capture_output=True)

    def schedule(self, destination, *options):
        self.command("schedules", "add", "bill", "--every", "month", "--destination", destination, *options)

    def assertRefused(self, cause):
        result = self.attempt("schedules", "send", "bill")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, cause)

    def assertDelivered(self, content=None):
        self.command("schedules", "send", "bill")
        self.assertIn(b",1.500,", content() if content else (self.inbox / JANUARY).read_bytes())
        self.assertEqual(list(self.inbox.glob("*.part")), [])
        shown = self.command("schedules") + self.command("status") + (self.folder / "log").read_text()
        self.assertNotIn("et w:rd", shown)

    def serve(self, port, *command):
        def listens():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        server = self.enterContext(subprocess.Popen(command))
        self.addCleanup(server.terminate)
        eventually(listens)
        return server

    def certificate(self):
        """Ten thousand days, because the appliance's clock is in 2040."""
        key, certificate = self.folder / "key.pem", self.folder / "certificate.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "10000",
                        "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key,
                        "-out", certificate],
                       check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
        return context

    def trust_certificate(self):
        self.assertRefused("certificate")
        self.command("schedules", "set", "bill", "--ca-file", self.folder / "certificate.pem")

    def login(self):
        return "--user", "house", "--password-file", self.folder / "password"


class Formats(ReportCase):
    def test_a_workbook_keeps_types_and_sums_names(self):
        self.command("report", "--from", "2040-01-01", "--by", "month", self.folder / "r.xlsx")
        meters, names = openpyxl.load_workbook(self.folder / "r.xlsx")
        heading, january, february = meters.values
        row = dict(zip(heading, january))
        self.assertEqual((row["name"], row["id"], row["start_date"], row["consumption"]),
                         ('=Flat "1"; Müller', "12345678", datetime(2039, 12, 31), 1.5))
        self.assertEqual((meters["A2"].data_type, meters.freeze_panes), ("s", "A2"))
        self.assertEqual(dict(zip(heading, february))["month_before"], 1.5)
        self.assertEqual([row[6] for row in names.values], ["consumption", 1.5, 0.5])

        self.command("meters", "replace", "12345678", "22222222")
        self.command("report", "--from", "2040-01-01", "--by", "month", self.folder / "r.xlsx")
        names = openpyxl.load_workbook(self.folder / "r.xlsx")["Names"]
        self.assertEqual([(row[6], row[8]) for row in names.values][1:],
                         [(1.5, None), (None, "incomplete"), (None, "no total of 22222222")])

    def test_the_meter_list_comes_back_from_a_workbook(self):
        self.command("meters", "add", "00000123", "--name", "007", "--key", "1" * 32, "--acknowledge", "jumped")
        before = self.command("meters", "export", "--show-keys")
        for _ in range(2):
            self.command("meters", "export", "--show-keys", self.folder / "list.xlsx")
        self.command("factory-reset", "--yes")
        self.command("meters", "import", self.folder / "list.xlsx")
        self.start_at("2040-02-10 12:00")
        eventually(lambda: "3.000" in self.command("meters", "export"))
        columns = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, -1]
        self.assertEqual(*([[line.split(",")[n] for n in columns] for line in text.splitlines()]
                           for text in (before, self.command("meters", "export", "--show-keys"))))
        self.assertIn("no report of ours", self.attempt("report", "--year", "2040", self.folder / "list.xlsx").stderr)

    def test_text_formats(self):
        self.assertIn('"\'=Flat ""1""; Müller";12345678;12345678.TST.05.07;volume;m³;2040-01-01;2040-01-31;1,000;',
                      self.command("report", "--month", "2040-01", "--decimal", ","))
        self.assertEqual(self.command("report", "--month", "2040-01", "--format", "cme").splitlines(),
                         ["#serial-number;device-identification;created;value-data-count;volume,m3,inst-value,0,0,0",
                          "0000012345;12345678;2040-01-31 23:59:59;00;2,500"])
        self.assertRegex(self.command("report", "--month", "2039-12"), "incomplete: 1\n  1 no-start")
        self.assertEqual(json.loads(self.command("report", "--month", "2040-01", "--json", "--medium", "heat")), [])


class Delivery(ReportCase):
    def test_missed_periods_are_made_up_once_the_folder_is_back(self):
        self.schedule(self.inbox, "--delay", "0")
        eventually(lambda: "next is 2040-02" in self.command("status"))
        self.inbox.rmdir()
        self.start_at("2040-04-02 12:00")
        eventually(lambda: "2040-02.csv is not delivered" in self.attempt("check").stdout)
        self.inbox.mkdir()
        eventually(lambda: "next is 2040-04" in self.command("status"))
        self.assertEqual(sorted(file.name[-11:] for file in self.inbox.iterdir()), ["2040-02.csv", "2040-03.csv"])

    def test_a_wrong_clock_neither_repeats_the_past_nor_costs_a_period(self):
        self.schedule(self.inbox, "--delay", "0")
        for moment, following, sent in (("2040-02-10", "2040-02", []), ("2039-03-02", "2039-03", []),
                                        ("2040-02-11", "2040-02", []), ("2040-03-10", "2040-03", ["2040-02"]),
                                        ("2040-02-12", "2040-02", []), ("2040-03-01", "2040-03", ["2040-02"])):
            self.start_at(moment + " 12:00")
            eventually(lambda: f"next is {following}" in self.command("status"))
            self.assertEqual([file.name[-11:-4] for file in self.inbox.iterdir() if not file.unlink()], sent, moment)

    def test_a_report_that_is_sent_by_hand_is_not_sent_again(self):
        self.schedule(self.inbox / "absent", "--delay", "0")
        eventually(lambda: "next is 2040-02" in self.command("status"))
        self.start_at("2040-03-02 12:00")
        eventually(lambda: "not delivered" in self.command("status"))
        (self.inbox / "absent").mkdir()
        self.assertIn("Rows: 1; incomplete: ", self.command("schedules", "send", "bill"))
        self.assertIn("next is 2040-03", self.command("status"))

    def test_https(self):
        test, answers = self, [None, 302, 200]

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                test.processes = b"".join(Path(file).read_bytes() for file in glob.glob(
                    f"/proc/{Path(f'/proc/{test.process.pid}/task/{test.process.pid}/children').read_text().strip()}"
                    "/[ce][mn][dv]*"))
                if answer := answers.pop(0):
                    body = self.rfile.read(int(self.headers["content-length"]))
                    (test.inbox / self.headers["filename"]).write_bytes(body)
                    test.authorization = self.headers["authorization"]
                    self.send_response(answer)
                    self.send_header("Content-Length", "0")
                    self.end_headers()

            def log_message(self, *_):
                pass

        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), Handler))
        server.socket = self.certificate().wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.shutdown)
        self.schedule(f"https://127.0.0.1:{server.server_port}/in", *self.login())
        self.trust_certificate()
        self.assertRefused("curl")
        self.assertRefused("status 302")
        self.assertDelivered()
        self.assertEqual(base64.b64decode(self.authorization[6:]).decode(), "house:" + PASSWORD)
        self.assertIn(b"curl", self.processes)
        self.assertNotIn(b"w:rd", self.processes)

    def test_ftps(self):
        self.certificate()
        port = free_port()
        yes = "listen run_as_launching_user write_enable anon_upload_enable anon_other_write_enable ssl_enable " \
              "allow_anon_ssl force_anon_data_ssl force_anon_logins_ssl"
        (self.folder / "ftp.conf").write_text(
            "".join(f"{option}=YES\n" for option in yes.split()) +
            f"listen_address=127.0.0.1\nlisten_port={port}\nanon_root={self.folder}\nseccomp_sandbox=NO\nisolate=NO\n"
            f"ftp_username={getpass.getuser()}\nnopriv_user={getpass.getuser()}\nsecure_chroot_dir={self.folder}\n"
            f"isolate_network=NO\nrsa_cert_file={self.folder}/certificate.pem\n"
            f"rsa_private_key_file={self.folder}/key.pem\n")
        server = self.serve(port, "prlimit", "--fsize=100:unlimited", SERVERS / "vsftpd", self.folder / "ftp.conf")
        self.schedule(f"ftpes://127.0.0.1:{port}/in box", "--user", "anonymous", *self.login()[2:])
        self.trust_certificate()
        self.assertRefused("curl")
        self.assertEqual([file.name for file in self.inbox.iterdir()], [JANUARY + ".part"])
        subprocess.run(["prlimit", "--fsize=unlimited", "--pid", str(server.pid)], check=True)
        self.assertDelivered()
        self.assertDelivered()

    def test_sftp(self):
        for name in ("host", "client"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ecdsa", "-N", "", "-f", self.folder / name], check=True)
        port, subsystem = free_port(), self.folder / "subsystem"
        subsystem.write_text("exec /usr/lib/openssh/sftp-server -P write\n")
        launcher = ()
        if os.geteuid() == 0:  # it then needs a folder and an account of its own, for which "nobody" stands in
            os.makedirs("/run/sshd", exist_ok=True)
            (self.folder / "passwd").write_text("root:x:0:0::/:/bin/sh\nsshd:x:65534:65534::/:/bin/false\n")
            launcher = ("env", "LD_PRELOAD=libnss_wrapper.so", f"NSS_WRAPPER_PASSWD={self.folder}/passwd",
                        "NSS_WRAPPER_GROUP=/etc/group")
        self.serve(port, *launcher, SERVERS / "sshd", "-D", "-f", "/dev/null", "-h", self.folder / "host",
                   "-oUsePAM=yes", "-oStrictModes=no", "-oPidFile=none", f"-oListenAddress=127.0.0.1:{port}",
                   f"-oAuthorizedKeysFile={self.folder}/client.pub", f"-oSubsystem=sftp sh {subsystem}")

        def fingerprint(name):
            return subprocess.check_output(["ssh-keygen", "-lf", self.folder / name], text=True).split()[1]

        self.schedule(f"sftp://127.0.0.1:{port}{self.inbox}", "--user", getpass.getuser(),
                      "--identity-file", self.folder / "client", "--host-key", fingerprint("client"))
        self.assertRefused("fingerprint")
        self.command("schedules", "set", "bill", "--host-key", fingerprint("host"))
        self.assertRefused("curl")
        self.assertEqual([file.name for file in self.inbox.iterdir()], [JANUARY + ".part"])
        subsystem.write_text("exec /usr/lib/openssh/sftp-server\n")
        self.assertDelivered()
        self.assertDelivered()

    def test_mail(self):
        answers, mails = ["451 not now", "250 OK"], []

        class Handler:
            async def handle_DATA(self, server, session, envelope):
                mails.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content)))
                return answers.pop(0)

        server = Controller(Handler(), "127.0.0.1", free_port(), tls_context=self.certificate(), require_starttls=True,
                            auth_required=True,
                            authenticator=lambda *given: AuthResult(success=given[-1].password.decode() == PASSWORD))
        server.start()
        self.addCleanup(server.stop)
        self.schedule(f"smtp://127.0.0.1:{server.port}", *self.login(), "--mail-from", "unit@example.org",
                      "--mail-to", "a@example.org, b@example.org")
        self.trust_certificate()
        self.assertRefused("curl")
        self.assertDelivered(lambda: mails[-1][1].get_payload(1).get_payload(decode=True))
        receivers, mail = mails[-1]
        self.assertEqual((receivers, mail.get_payload(1).get_filename(), mail["subject"]),
                         (["a@example.org", "b@example.org"], JANUARY, "Meter report " + JANUARY[:-4]))
        forged = self.attempt("schedules", "set", "bill", "--mail-to", "a@b\r\nBcc: c@d")
        self.assertIn("control character", forged.stderr)
