"""libmbus's own tools, unchanged, as the wired master."""
import re
import subprocess
from xml.etree import ElementTree

from appliance import ROOT, ApplianceCase


class LibmbusCase(ApplianceCase):
    def tool(self, name, *words):
        # On a pseudo-terminal libmbus cannot open the port at 2400 baud.
        port = ["-b", "9600", self.bus] if name.startswith("serial") else ["127.0.0.1", self.port]
        return subprocess.check_output([ROOT / f"build/libmbus/mbus-{name}", *port, *words], timeout=600)

    def scan(self):
        return re.findall(r"secondary address (\w{16})", self.tool("serial-scan-secondary").decode())

    def data_records(self, address, over="tcp"):
        xml = self.tool(f"{over}-request-data-multi-reply", address).decode("latin-1")
        # libmbus copies plain-text units and values as they are, control characters too.
        root = ElementTree.fromstring(re.sub(r"[^\n -~]", "?", xml))
        return list(root.iter("DataRecord"))

    def records(self, address, over="tcp"):
        return [(record.findtext("Unit"), record.findtext("Value")) for record in self.data_records(address, over)]
