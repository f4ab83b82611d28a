"""The card's start-up script on setup files as people save them. What would change this machine is a stand-in."""
import os
import subprocess

from appliance import PROGRAM, ROOT, ApplianceCase

SCRIPT = ROOT / "deploy/card/root/usr/lib/card/apply-setup"
SAMPLE = (ROOT / "deploy/card/boot/wmbus-bridge.txt").read_text()
STAND_INS = {"hostname": 'echo "$1" >"$CARD_RUN/hostname"', "mount": "", "udevadm": "", "sync": "",
             "setpriv": '"${@:6}"',
             "wmbus-bridge": f'[[ $1 != web ]] || exec < <(tee "$CARD_RUN/password"); exec {PROGRAM} "$@"'}


class CardSetup(ApplianceCase):
    def apply(self, content):
        for name in "boot", "state", "bin":
            (self.folder / name).mkdir(exist_ok=True)
        for name, script in STAND_INS.items():
            (self.folder / "bin" / name).write_text(f"#!/bin/bash\n{script}\n")
            (self.folder / "bin" / name).chmod(0o755)
        self.file = self.folder / "boot/wmbus-bridge.txt"
        self.file.write_bytes(content if type(content) is bytes else content.encode())
        subprocess.run([SCRIPT], check=True, stdout=subprocess.DEVNULL, env={
            "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}",
            "CARD_BOOT": self.file.parent, "CARD_DATA": self.folder, "CARD_RUN": self.folder / "run",
            "CARD_CONFIG": ROOT / "config/wmbus-bridge.toml"})

    def made(self, name):
        return (self.folder / name).read_text() if (self.folder / name).exists() else ""

    def network(self):
        return self.made("run/systemd/network/50-wired.network.d/card.conf")

    def test_the_file_as_it_comes_changes_nothing(self):
        self.apply(SAMPLE)
        self.assertEqual((self.made("state/notice.setup"), self.network()), ("", "[Network]\n"))
        self.assertEqual(self.made("run/card/flags"), "FLAGS=\n")
        self.assertEqual(self.file.read_text(), SAMPLE)

    def test_every_way_of_saving_gives_the_same_and_loses_the_password(self):
        password = "Kellertür = #7 $HOME \\n"
        text = (SAMPLE.replace("\npassword =", f"\n Password={password} ").replace("name =", 'name = "Cellar-7.local"')
                .replace("\naddress =", "\naddress\t=\xa010.1.2.3/16").replace("gateway =", "gateway = 10.1.0.1")
                .replace("display =", "display = SH1106, flip"))
        for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252":
            for end in "\n", "\r\n", "\r":
                with self.subTest(encoding=encoding, end=end):
                    self.apply(text.replace("\n", end).encode(encoding))
                    self.assertEqual(self.made("state/notice.setup"), "")
                    self.assertEqual(self.made("run/password"), password + "\n")
                    self.assertEqual(self.made("run/hostname"), "cellar-7\n")
                    self.assertIn("Address=10.1.2.3/16\nGateway=10.1.0.1\n", self.network())
                    self.assertEqual(self.made("run/card/flags"), "FLAGS=--display sh1106:/dev/i2c-1,flip\n")
                    self.assertEqual(self.file.read_text(encoding).split(), text.replace(password, "").split())

    def test_a_mistake_is_named_and_the_rest_applies(self):
        for line, told in {"address = 10.1.2.3": "/24", "address = 10.1.2.300/24": "is not used",
                           "gateway = 10.1.0.1": "no address", "password = short": "8 to", "rtc = sundial": "ds3231",
                           "display = hdmi,flip": "Known are", "ssh-key = ssh-rsa AAAA": "not a public key",
                           "pasword = my secret 1": "line 2 is not understood", "my secret 1": "line 2",
                           "name = other": "second time"}.items():
            with self.subTest(line):
                self.apply(f"name = attic\n{line}")
                self.assertRegex(self.made("state/notice.setup"), f"^wmbus-bridge.txt: .*{told}.*\n$")
                self.assertNotIn("secret", self.made("state/notice.setup"))
                self.assertEqual((self.made("run/hostname"), self.network()), ("attic\n", "[Network]\n"))

    def test_a_gateway_must_be_in_the_network(self):
        self.apply("address = 10.1.2.3/23\ngateway = 10.1.4.1")
        self.assertIn("outside the network of 10.1.2.3/23", self.made("state/notice.setup"))
        self.assertTrue(self.network().endswith("Address=10.1.2.3/23\n"))

    def test_a_broken_config_file_is_kept_but_not_used(self):
        for text, told in {"radios = [": "line 1", '[settings]\ntime-zone = "Europe/Berln"': "Berln",
                           'web = "tcp:0.0.0.0:443,cert=/absent.pem,key=/absent.key"': "absent.pem"}.items():
            (self.folder / "wmbus-bridge.toml").write_text(text)
            self.apply(SAMPLE)
            self.assertEqual(self.made("wmbus-bridge.toml"), text)
            self.assertEqual(self.made("run/card/wmbus-bridge.toml"), (ROOT / "config/wmbus-bridge.toml").read_text())
            self.assertRegex(self.made("state/notice.setup"), f"factory's config file is used: .*{told}")

    def test_setting_the_password_hides_no_damage(self):
        self.apply("password = the first one")
        for name in "store.db", "store.good.db":
            (self.folder / "state" / name).write_bytes(bytes(range(256)) * 64)
        self.apply("password = the second one")
        self.assertIn("Restore a backup", self.made("state/notice.damage"))

    def test_the_appliance_shows_the_notices_and_forgets_only_damage(self):
        self.apply("rtc = sundial")
        (self.folder / "state/notice.damage").write_text("It was damaged.\n")
        self.start("demo")
        self.assertRegex(self.command("status"), "Card +It was damaged.\nCard +wmbus-bridge.txt: rtc = sundial")
        self.assertIn("DATA WAS DAMAGED", self.command("panel", "--press", "help,esc"))
        self.assertNotIn("damaged", self.command("status", "--dismiss-damage"))
        self.assertFalse((self.folder / "state/notice.damage").exists())
        self.assertIn("CHECK THE SETUP FILE", self.command("panel", "--press", "help,esc"))
